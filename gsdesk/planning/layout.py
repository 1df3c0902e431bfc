"""Laying a grid of reference points over a floor."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from gsdesk.model.arrays import Flags, Floats
from gsdesk.model.errors import InputError
from gsdesk.model.floors import AREA, CORRIDOR, NO_GO, Floor, Shape
from gsdesk.model.geometry import XY
from gsdesk.model.points import Points
from gsdesk.model.project import Project
from gsdesk.model.roles import SURVEY
from gsdesk.model.survey import group_by_point
from gsdesk.planning import areas, grids
from gsdesk.planning.point_edits import check_role, delete_points, free_names, with_points

if TYPE_CHECKING:
    from shapely import Geometry

SQUARE = "square"
HEXAGONAL = "hex"
ALONG_LINES = "line"
PATTERNS = (SQUARE, HEXAGONAL, ALONG_LINES)

_WHOLE_PLAN = "the whole plan"
_ON_WALL = 0.01  # metres; nobody can stand there, whatever the clearance


@dataclass(frozen=True)
class Grid:
    """Lengths are metres, and `angle` is degrees anticlockwise."""

    spacing: float
    pattern: str = SQUARE
    angle: float = 0.0
    offset: XY = (0.0, 0.0)
    clearance: float = 0.0  # from walls, no-go areas and the edges of survey areas

    def __post_init__(self) -> None:
        grids.check_spacing(self.spacing, self.angle, *self.offset, self.clearance)
        if self.pattern not in PATTERNS:
            raise InputError(f"'{self.pattern}' is not a grid", f"Use {', '.join(PATTERNS)}")
        if self.clearance < 0:
            raise InputError("The wall clearance is negative", "Give 0 or more")


def grid_points(project: Project, floor: str, grid: Grid, *, only: Shape | None = None) -> Floats:
    """The grid's points on a floor, (n, 2), or on `only` one of its areas or corridor lines."""
    import shapely

    level = project.floor(floor)
    if grid.pattern == ALONG_LINES:
        drawn = level if only is None else Floor(floor, shapes=(only,))
        xy = grids.line_grid(list(areas.lines(drawn, CORRIDOR)), grid.spacing, offset=grid.offset)
    else:
        region = _region(project, level, only).buffer(-grid.clearance, join_style="mitre")
        lattice = grids.square_grid if grid.pattern == SQUARE else grids.hexagonal_grid
        xy = lattice(region, grid.spacing, angle=grid.angle, offset=grid.offset)
    solids = shapely.STRtree([*areas.lines(level), *shapely.get_parts(areas.covered(level, NO_GO))])
    if not len(solids):
        return xy
    reach = max(grid.clearance - 1e-6, _ON_WALL)
    return np.delete(xy, solids.query(shapely.points(xy), "dwithin", reach)[0], axis=0)


def grid_basis(project: Project, floor: str, pattern: str = SQUARE) -> str | None:
    """What a grid on this floor would cover, in words; None if there is nothing to cover."""
    level = project.floor(floor)
    if pattern == ALONG_LINES:
        return "the corridor lines" if level.shapes_of(CORRIDOR) else None
    if level.shapes_of(AREA):
        return "the survey areas"
    if len(_surveyed(project, floor)):
        return "the ground near the survey"
    return _WHOLE_PLAN if level.plan else None


def replaced_by_grid(
    project: Project, floor: str, grid: Grid, *, role: str = SURVEY, only: Shape | None = None
) -> Flags:
    """The points that a new grid takes the place of."""
    import shapely

    points = project.points
    old = (points.floor == floor) & (points.role == role)
    if only is None:
        return old
    if only.kind == AREA:
        shape, reach = areas.polygon(only.vertices), _ON_WALL
    else:
        shape, reach = shapely.LineString(only.vertices), abs(grid.offset[1]) + _ON_WALL
    return old & shapely.dwithin(shape, shapely.points(points.xy), reach)


def lay_grid(
    project: Project, floor: str, grid: Grid, *, role: str = SURVEY, only: Shape | None = None
) -> Project:
    """Replace the floor's points of that role by a grid. The new points come last, in rows."""
    xy = grid_points(project, floor, grid, only=only)
    old = replaced_by_grid(project, floor, grid, role=check_role(role), only=only)
    project = delete_points(project, old)
    kept = project.points.take((project.points.floor == floor) & (project.points.role == role))
    xy = grids.apart_from(xy, kept.xy, min(grid.spacing / 2, 0.5))
    new = Points.at(xy, floor, islice(free_names(project), len(xy)), role)
    return with_points(project, Points.join([project.points, new]))


def lay_grids(
    project: Project, grid: Grid, *, floor: str | None = None, role: str = SURVEY
) -> Project:
    """Lay a grid on one floor, or on every floor that has something for it to cover."""
    names = project.floor_names if floor is None else [project.floor(floor).name]
    bases = {name: grid_basis(project, name, grid.pattern) for name in names}
    if not any(bases.values()):
        missing = "corridor line" if grid.pattern == ALONG_LINES else "survey area, survey or plan"
        raise InputError(
            f"There is no {missing} for the grid to cover", "Add one, or list the points"
        )
    for name in filter(bases.get, names):
        plan = project.floor(name).plan
        if plan and not plan.calibrated and bases[name] == _WHOLE_PLAN:
            raise InputError(f"The plan of floor {name} has no scale", "Set its scale first")
        project = lay_grid(project, name, grid, role=role)
    if not ((project.points.role == role) & (floor is None or project.points.floor == floor)).any():
        raise InputError("No grid point fits", "Use a smaller spacing or wall clearance")
    return project


def _region(project: Project, floor: Floor, only: Shape | None) -> Geometry:
    if only is not None:
        return areas.polygon(only.vertices)
    if (drawn := areas.walkable(floor)) is not None:
        return drawn
    if len(surveyed := _surveyed(project, floor.name)):
        return areas.around(surveyed)
    return areas.polygon(floor.plan.corners() if floor.plan else ())


def _surveyed(project: Project, floor: str) -> Floats:
    scans, gather = project.scans(SURVEY), project.cleaning.gather
    if not scans.placed.any():
        return np.empty((0, 2))
    _, xy, floors = scans.derived("spots", gather, lambda: group_by_point(scans, gather))
    return xy[floors == floor]
