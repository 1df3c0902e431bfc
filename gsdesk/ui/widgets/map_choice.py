"""The list of radio maps. Every step's list shows the same choice."""

from gsdesk.ui.stale_maps import stale_maps
from gsdesk.ui.widgets.forms import Choice, quietly
from gsdesk.ui.workspace import MAP, SCANS, Workspace


class MapChoice(Choice):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._follow(frozenset({MAP}))
        workspace.changed.connect(self._follow)
        self.currentIndexChanged.connect(lambda: workspace.show_map(self.value))

    def _follow(self, changes: frozenset[str]) -> None:
        if changes & {MAP, "maps", "floors", "points", *SCANS}:
            project = self._workspace.project
            stale = stale_maps(project)
            stored = [(f"{n} (out of date)" if n in stale else n, n) for n in project.map_names]
            self.set_options([("Surveyed points", None), *stored])
            with quietly(self):
                self.select(self._workspace.map_name)
