"""Where scans were taken, by role. A spot where nothing was heard is a cross."""

import numpy as np
import pyqtgraph as pg

from gsdesk.model.roles import CALIBRATION, SURVEY, TEST
from gsdesk.ui import theme
from gsdesk.ui.canvas import layer
from gsdesk.ui.canvas.view import Canvas
from gsdesk.ui.workspace import FLOOR, SCANS, Workspace

_MARKS = {SURVEY: ("o", theme.GREEN), CALIBRATION: ("d", theme.PURPLE), TEST: ("t1", theme.ORANGE)}


class ScanLayers:
    def __init__(self, canvas: Canvas, workspace: Workspace) -> None:
        self._workspace = workspace
        self._layers = {
            role: canvas.add_layer(f"{role.capitalize()} scans", layer.POINTS + 1)
            for role in _MARKS
        }
        workspace.changed.connect(self._follow)

    def _follow(self, changes: frozenset[str]) -> None:
        if not changes & {FLOOR, *SCANS}:
            return
        scans = self._workspace.project.scans()
        here = scans.placed & (scans.floor == self._workspace.floor_name)
        for role, (symbol, tint) in _MARKS.items():
            self._layers[role].clear()
            rows = here & (scans.role == role)
            if not rows.any():
                continue
            spots, spot = np.unique(scans.xy[rows] @ [1, 1j], return_inverse=True)
            heard = np.bincount(spot, scans.counts[rows]) > 0
            for at, mark, size, brush in (
                (spots[heard], symbol, 6 if role == SURVEY else 7, tint),
                (spots[~heard], "x", 11, theme.VERMILION),
            ):
                self._layers[role].add(
                    pg.ScatterPlotItem(
                        at.real, at.imag, symbol=mark, size=size, brush=brush, pen=None
                    )
                )
