"""Giving a position to scans that came without one."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gsdesk.model.arrays import Floats, Ints, Texts, factorize
from gsdesk.model.cleaning import removed
from gsdesk.model.errors import InputError
from gsdesk.model.geometry import XY
from gsdesk.model.project import Project
from gsdesk.model.scans import Scans
from gsdesk.readers.document import stem_of
from gsdesk.readers.values import tidy

Place = tuple[str, XY, str]  # a point's name, position and floor

_BEFORE_NUMBER = ("point", "pt", "p", "rp", "punkt", "punto")
_LONGEST_NAME = 4  # words, within a file's name


def _words(name: str) -> tuple[str, ...]:
    """Equal for "RP-007" and "rp7"."""
    words = re.findall(r"^-(?=\d)|\d+|[^\W\d_]+", tidy(name).casefold())
    return tuple((word.lstrip("0") or "0") if word.isdigit() else word for word in words)


class PointNames:
    """The places that have names: the planned points, and the points of scans already placed."""

    def __init__(self, project: Project) -> None:
        points = project.points
        self._places: dict[tuple[str, ...], dict[tuple[str, str], Place]] = defaultdict(dict)
        self._add(points.name, points.xy, points.floor)
        self.learn(project.raw_scans)

    def learn(self, scans: Scans) -> None:
        named = scans.placed & (scans.point != "")
        self._add(scans.point[named], scans.xy[named], scans.floor[named])

    def _add(self, names: Texts, xy: Floats, floors: Texts) -> None:
        last = {
            key: row for row, key in enumerate(zip(names.tolist(), floors.tolist(), strict=True))
        }
        for (name, floor), row in last.items():
            place = (name, (xy[row, 0], xy[row, 1]), floor)
            self._places[_words(name)].setdefault((name, floor), place)

    def find(self, name: str, floor: str = "") -> Place | None:
        """The one place of that name, on `floor` if one is given. "P7" may mean point 7."""
        words = _words(name)
        is_numbered = len(words) == 2 and words[0] in _BEFORE_NUMBER and words[1].isdigit()
        return self._named(words[1] if is_numbered and words not in self._places else name, floor)

    def _named(self, name: str, floor: str) -> Place | None:
        places = [p for p in self._places.get(_words(name), {}).values() if floor in ("", p[2])]
        places = [place for place in places if place[0] == name] or places
        return places[0] if len(places) == 1 and name.strip() else None

    def find_in_file_name(self, stem: str, floor: str = "") -> Place | None:
        """The place that a file is named after. A bare number counts only after "point" or so."""
        if whole := self._named(stem, floor):
            return whole
        # Whole parts only, so that the "a1" in a name like 5dda1499 is no point.
        parts = re.findall(r"[^\W_]+", stem)
        for length in range(_LONGEST_NAME, 0, -1):
            runs = [" ".join(parts[at : at + length]) for at in range(len(parts) - length + 1)]
            names = [run for run in runs if re.search(r"[^\W\d]", run)]
            found = {self._named(name, floor) for name in names} - {None}
            numbered = [
                words[1]
                for words in map(_words, names)
                if len(words) == 2 and words[0] in _BEFORE_NUMBER
            ]
            found = found or {self._named(number, floor) for number in numbered} - {None}
            if found:
                return found.pop() if len(found) == 1 else None
        return None


def placed_by_name(scans: Scans, names: PointNames, stems: Texts, floors: Texts) -> Scans:
    """Place the unplaced scans by their point's name, or else by their file's.

    `stems` is each scan's file name ("" not to use it), and `floors` its floor ("" for any).
    """
    rows = np.flatnonzero(~scans.placed)
    if not len(rows):
        return scans
    xy, floor, point = scans.xy.copy(), scans.floor.copy(), scans.point.copy()
    places: dict[tuple[str, str, str], Place | None] = {}
    for row in rows.tolist():
        key = name, stem, on = point[row], stems[row], floors[row]
        if key not in places:
            places[key] = names.find(name, on) if name else names.find_in_file_name(stem, on)
        if place := places[key]:
            point[row], xy[row], floor[row] = place
    return replace(scans, xy=xy, floor=floor, point=point)


def place_by_name(project: Project) -> Project:
    """Match the unplaced scans to the points again, as when the points were planned afterwards."""
    scans, names = project.raw_scans, PointNames(project)
    stems = {source.key: stem_of(source.name) for source in project.sources}
    by_file = np.array([stems.get(key, "") for key in scans.source], dtype=object)
    by_file[(scans.walk != "") | np.isin(scans.source, list(set(scans.source[scans.placed])))] = ""
    for floors in (scans.floor, np.full(len(scans), "", dtype=object)):
        scans = placed_by_name(scans, names, by_file, floors)
    if scans.placed.sum() == project.raw_scans.placed.sum():
        return project
    return replace(project, raw_scans=scans)


def place_scans(project: Project, ids: ArrayLike, xy: XY, floor: str, point: str = "") -> Project:
    """Put the scans with these ids at one spot."""
    if not np.isfinite(xy).all():
        raise InputError("The position is not a pair of numbers", "Choose a spot on the plan")
    scans = project.raw_scans
    rows = np.isin(scans.id, ids)
    placed = replace(
        scans,
        xy=np.where(rows[:, None], xy, scans.xy),
        floor=np.where(rows, floor, scans.floor),
        point=np.where(rows, point, scans.point) if point else scans.point,
    )
    return replace(project, raw_scans=placed).with_floors_named([floor])


def place_at_point(project: Project, ids: ArrayLike, name: str, floor: str = "") -> Project:
    """Put scans at the point of that name: on `floor` if it has one, or else on any."""
    names = PointNames(project)
    place = names.find(name, floor) or names.find(name)
    if place is None:
        raise InputError(f"No one point is named '{name}'", "Check the name in the Plan step")
    point, xy, on = place
    return place_scans(project, ids, xy, on, point)


def place_along(project: Project, ids: ArrayLike, path: ArrayLike, floor: str) -> Project:
    """Spread a walk's scans along the corners of `path` by their times, at a steady pace."""
    corners = np.asarray(path, dtype=float).reshape(-1, 2)
    project = place_scans(project, ids, (corners[0, 0], corners[0, 1]), floor)
    scans = project.raw_scans
    rows = np.flatnonzero(np.isin(scans.id, ids))
    clock = scans.time[rows] if np.ptp(scans.time[rows]) > 0 else np.arange(len(rows))
    distance = np.cumsum([0, *np.hypot(*np.diff(corners, axis=0).T)])
    along = (clock - clock.min()) / (np.ptp(clock) or 1) * distance[-1]
    xy = scans.xy.copy()
    xy[rows] = np.column_stack([np.interp(along, distance, axis) for axis in corners.T])
    walk = scans.walk.copy()
    walk[rows[walk[rows] == ""]] = f"{scans.source[rows[0]][:8]} {scans.id[rows[0]]}"
    return replace(project, raw_scans=replace(scans, xy=xy, walk=walk))


@dataclass(frozen=True, eq=False)
class Unplaced:
    """Scans from one file that belong at one spot, or along one stretch of a walk."""

    ids: Ints
    file: str
    role: str
    point: str
    time: float
    reason: str


def unplaced_groups(project: Project) -> list[Unplaced]:
    """The scans with no position, but for those that cleaning has removed."""
    scans = project.raw_scans
    rows = np.flatnonzero(~scans.placed & ~removed(scans, project.cleaning))
    if not len(rows):
        return []
    files = {source.key: source.name for source in project.sources}
    marked = set(scans.source[scans.placed])
    stretch = np.cumsum(scans.placed)[rows] * (scans.point[rows] == "")
    keys = scans.source[rows] + scans.role[rows] + scans.point[rows] + "\0" + scans.walk[rows]
    group = factorize(keys + "\0" + stretch.astype(str).astype(object))[0]
    groups = []
    for members in np.split(
        rows[np.argsort(group, kind="stable")], np.cumsum(np.bincount(group))[:-1]
    ):
        first = members[0]
        source, point = scans.source[first], scans.point[first]
        reason = why_unplaced(point, scans.walk[first], source in marked)
        file = files.get(source, "")
        groups.append(
            Unplaced(scans.id[members], file, scans.role[first], point, scans.time[first], reason)
        )
    return groups


def why_unplaced(point: str, walk: str, others_placed: bool) -> str:
    if point:
        return "Its point is not planned, or not on one floor only"
    if walk:
        return "Not between two marks of the walk" if others_placed else "The walk has no marks"
    return "The file gives no position"
