"""The points that a map is to have."""

from __future__ import annotations

import numpy as np

from gsdesk.model.arrays import Floats, Texts, repeated
from gsdesk.model.errors import InputError
from gsdesk.model.floors import NO_GO
from gsdesk.model.limits import MAX_POINTS, refuse_over
from gsdesk.model.project import Project
from gsdesk.model.radio_map import RadioMap
from gsdesk.model.roles import SURVEY
from gsdesk.planning.areas import around, covered, walkable
from gsdesk.planning.grids import check_spacing, square_grid


def planned_points(project: Project) -> tuple[Floats, Texts]:
    """The plan's survey points, whether they are to be visited or not."""
    points = project.points.take(project.points.role == SURVEY)
    if not len(points):
        raise InputError("No points are planned", "Plan a grid first, or give a spacing")
    return points.xy, points.floor


def spaced_points(project: Project, surveyed: RadioMap, spacing: float) -> tuple[Floats, Texts]:
    """A square grid on each surveyed floor: over its drawn areas, or else round its survey."""
    check_spacing(spacing)
    grids = []
    for name in surveyed.floors:
        floor = project.with_floors_named([name]).floor(name)
        region, origin = walkable(floor), (0.0, 0.0)
        if region is None:
            # With nothing drawn to line up with, the grid passes through a surveyed point.
            known = surveyed.xy[surveyed.floor == name]
            region = around(known).difference(covered(floor, NO_GO))
            origin = tuple(known[0])
        grids.append(square_grid(region, spacing, offset=origin))
        refuse_over(sum(map(len, grids)), MAX_POINTS, "map points", "Use a wider spacing")
    if not any(map(len, grids)):
        raise InputError(
            f"No point of a {spacing:g} m grid falls in the survey areas", "Use a finer spacing"
        )
    floors = [repeated(name, len(grid)) for name, grid in zip(surveyed.floors, grids, strict=True)]
    return np.vstack(grids), np.concatenate(floors)
