"""A pyqtgraph chart that follows the theme."""

import html
from typing import Any

import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent

from gsdesk.ui.theme import colour


class Chart(pg.PlotWidget):
    def __init__(self, x_title: str = "", y_title: str = "") -> None:
        # The context menu leads to pyqtgraph's SVG exporter, which crashes.
        super().__init__(enableMenu=False)
        self._titles = {"bottom": x_title, "left": y_title}
        plot = self.getPlotItem()
        plot.hideButtons()
        plot.setMouseEnabled(False, False)
        plot.showGrid(True, True, 0.12)
        plot.setContentsMargins(4, 8, 12, 2)
        self.legend = plot.addLegend(offset=(-8, -8))
        self._restyle()

    def set_titles(self, x_title: str, y_title: str) -> None:
        self._titles = {"bottom": x_title, "left": y_title}
        self._restyle()

    def line(self, x: ArrayLike, y: ArrayLike, tint: str, name: str = "", **options: Any) -> Any:
        """Add a curve. The legend reads HTML, so `name` is escaped."""
        options.setdefault("pen", pg.mkPen(tint, width=2))
        return self.getPlotItem().plot(
            x, y, name=html.escape(name) or None, antialias=True, **options
        )

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and "legend" in vars(self):
            self._restyle()

    def _restyle(self) -> None:
        self.setBackground(colour("base"))
        self.legend.setLabelTextColor(colour("text"))
        for _, text in self.legend.items:
            text.setText(text.text)
        for side, title in self._titles.items():
            axis = self.getPlotItem().getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colour("muted"))
            axis.setTextPen(colour("muted"))
            axis.setLabel(html.escape(title), color=colour("muted").name())
