"""The list of radio maps. Every step's list shows the same choice."""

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
        if changes & {MAP, "maps", *SCANS}:
            project = self._workspace.project
            stored = [
                (f"{m.name} (out of date)" if project.is_out_of_date(m) else m.name, m.name)
                for m in project.maps
            ]
            self.set_options([("Surveyed points", None), *stored])
            with quietly(self):
                self.select(self._workspace.map_name)
