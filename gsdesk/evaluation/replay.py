"""Replaying a project's test scans through a localization method."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from gsdesk.localization.locator import Locator
from gsdesk.localization.methods.base import FAST
from gsdesk.localization.methods.registry import DEFAULT_METHOD, method_named
from gsdesk.model.arrays import digest
from gsdesk.model.errors import InputError
from gsdesk.model.progress import SILENT, Progress
from gsdesk.model.project import Project
from gsdesk.model.roles import CALIBRATION, SURVEY, TEST
from gsdesk.model.runs import Fixes, Run


def locator_for(
    project: Project,
    *,
    map_name: str | None = None,
    method: str = DEFAULT_METHOD,
    settings: Mapping[str, object] | None = None,
    solver: str = FAST,
    progress: Progress = SILENT,
) -> Locator:
    """A locator on one of the project's maps, with its tuned settings under `settings`."""
    chosen = method_named(method)
    values = chosen.resolve(project.tuned.get(chosen.name), settings)
    return Locator(
        project.radio_map(map_name),
        chosen.name,
        values,
        solver=solver,
        survey=project.scans(SURVEY),
        calibration=project.scans(CALIBRATION),
        progress=progress,
    )


def locate(
    project: Project,
    *,
    map_name: str | None = None,
    method: str = DEFAULT_METHOD,
    settings: Mapping[str, object] | None = None,
    solver: str = FAST,
    track: bool = False,
    on_fixes: Callable[[Fixes], None] = lambda fixes: None,
    progress: Progress = SILENT,
) -> Run:
    """Locate every test scan, in import order. `on_fixes` sees each batch as it is found."""
    scans = project.scans(TEST)
    if not len(scans):
        raise InputError("The project has no test scans", "Import some with the role 'test'")
    locator = locator_for(
        project,
        map_name=map_name,
        method=method,
        settings=settings,
        solver=solver,
        progress=progress.part(0, 0.3),
    )
    batches = []
    for batch in locator.locate_batches(scans, progress=progress.part(0.3, 1)):
        batches.append(batch)
        on_fixes(batch)
    fixes = Fixes.join(batches)
    if track:
        from gsdesk.localization.tracking import smooth_track

        fixes = smooth_track(fixes, scans)
    name = locator.radio_map.name
    return Run(
        name=f"{locator.method} on {name}{', tracked' if track else ''}",
        map_name=name,
        method=locator.method,
        settings=locator.settings,
        tracked=track,
        fixes=fixes,
        radius_source=locator.radius_source,
        inputs_digest=_inputs_digest(project, name),
    )


def with_run(project: Project, run: Run) -> Project:
    """Replace the run of that name, or add it."""
    runs = {known.name: known for known in project.runs} | {run.name: run}
    return replace(project, runs=tuple(runs.values()))


def is_out_of_date(project: Project, run: Run) -> bool:
    """Whether the run's map, or the scans that it used, have changed or gone since."""
    try:
        return run.inputs_digest != _inputs_digest(project, run.map_name)
    except InputError:
        return True


def _inputs_digest(project: Project, map_name: str) -> str:
    test = project.scans(TEST)
    radio_map = project.radio_map(map_name)
    return digest(radio_map.digest, test.digest, test.id, project.scans(CALIBRATION).digest)
