"""The route's length and lines, measured once for the canvas and the Plan step."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal

from gsdesk.planning.route import Route, measure_route
from gsdesk.ui.workspace import OPENED, Workspace


class RouteWatch(QObject):
    """Keeps the project's route measured. `route` is None while that is under way."""

    measured = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.route: Route | None = None
        self._workspace = workspace
        self._task = workspace.new_task()
        self._basis: list[object] = []
        workspace.changed.connect(self._follow)

    @classmethod
    def of(cls, workspace: Workspace) -> RouteWatch:
        return workspace.findChild(cls) or cls(workspace)

    def _follow(self, changes: frozenset[str]) -> None:
        project = self._workspace.project
        basis = [project.points, [(floor.name, floor.shapes) for floor in project.floors]]
        if OPENED in changes or basis != self._basis:
            self._basis = basis
            self._task.cancel()
            self._take(None if len(project.points) else measure_route(project))
            if len(project.points):
                self._task.start(lambda p: measure_route(project, progress=p), self._take)

    def _take(self, route: Route | None) -> None:
        self.route = route
        self.measured.emit()
