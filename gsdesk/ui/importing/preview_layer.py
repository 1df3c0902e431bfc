"""The scans of a pending import, on the plan."""

import numpy as np

from gsdesk.model.arrays import Floats
from gsdesk.readers.outcome import Preview
from gsdesk.ui import theme
from gsdesk.ui.canvas.layer import Layer
from gsdesk.ui.canvas.view import Canvas
from gsdesk.ui.layers.marks import Mark, MarksItem, typical_gap
from gsdesk.ui.workspace import Workspace

_LEAST_GAP = 3.0  # metres; the scans of a walk may overlap, but must not shrink to specks


class PreviewLayer:
    def __init__(self, layer: Layer, canvas: Canvas, workspace: Workspace) -> None:
        self._canvas, self._workspace = canvas, workspace
        self._marks = layer.add(MarksItem(canvas))
        self.xy: Floats = np.empty((0, 2))

    def show(self, preview: Preview | None, *, fit: bool = False) -> None:
        """Draw what would be added to the floor on show. An empty project shows any floor."""
        self.xy = np.empty((0, 2))
        if preview is not None:
            added = preview.added
            parts = [(added.xy[added.placed], added.floor[added.placed])]
            parts += [(radio_map.xy, radio_map.floor) for radio_map in preview.maps]
            xy, floors = (np.concatenate(part) for part in zip(*parts, strict=True))
            floor = self._workspace.floor_name if preview.before.floors else next(iter(floors), "")
            spots = np.unique(xy[floors == floor] @ [1, 1j])
            self.xy = np.column_stack([spots.real, spots.imag])
        gap = max(typical_gap(self.xy), _LEAST_GAP)
        self._marks.show_marks([(Mark(theme.BLUE, solid=False), self.xy)], gap)
        if fit and len(self.xy):
            self.fit_floor()

    def fit_floor(self) -> None:
        """Show the marks with what is on the floor already: a wrong scale shows only beside it."""
        project, floor = self._workspace.project, self._workspace.floor
        scans = project.raw_scans
        parts = [
            scans.xy[scans.floor == floor.name],
            project.points.xy[project.points.floor == floor.name],
        ]
        parts += [m.xy[m.floor == floor.name] for m in project.maps]
        parts += [floor.plan.corners()] if floor.plan else []
        self._canvas.fit(np.vstack([self.xy, *parts]))
