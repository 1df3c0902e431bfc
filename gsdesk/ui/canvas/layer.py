"""A named group of items on the canvas."""

from typing import Any, TypeVar

import pyqtgraph as pg

Item = TypeVar("Item")

# Stacking order, from the bottom.
PLAN, HEAT, SHAPES, POINTS, RESULTS, TOOL = range(0, 60, 10)


class Layer:
    """Shows while the user has it ticked and its step, if it has one, is the current step."""

    def __init__(self, view_box: Any, title: str, z: float) -> None:
        self.title = title  # "" keeps it out of the layer list
        self.ticked = True
        self.offered = True
        self._group = pg.ItemGroup()
        self._group.setZValue(z)
        # Graphics items that Python lets go of can be freed while Qt still paints them.
        self._items: list[Any] = []
        view_box.addItem(self._group, ignoreBounds=True)

    @property
    def visible(self) -> bool:
        return self.ticked and self.offered

    def add(self, item: Item) -> Item:
        """Add a pyqtgraph or Qt graphics item, whose coordinates are metres."""
        self._group.addItem(item)
        self._items.append(item)
        return item

    def set_ticked(self, ticked: bool) -> None:
        self.ticked = ticked
        self._group.setVisible(self.visible)

    def set_offered(self, offered: bool) -> None:
        self.offered = offered
        self._group.setVisible(self.visible)
