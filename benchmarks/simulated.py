"""Simulated survey logs of any size, for the benchmarks that need more than a public site."""

from pathlib import Path

import numpy as np

_SPACING = 2.0
_POINTS_A_FLOOR = 1000
_POINTS_AN_AP = 2
_SCANS_A_POINT = 20
_HEARD_DBM = -85


def write_site(folder: Path, points: int, floors: int | None = None, seed: int = 0) -> None:
    """Write survey.csv and test.csv as long tables: 20 scans a point, and an AP to two points.

    A larger site has more floors, unless `floors` says otherwise.
    """
    rng = np.random.default_rng(seed)
    floors = floors or max(1, points // _POINTS_A_FLOOR)
    columns = round((1.6 * points / floors) ** 0.5)
    floor, cell = np.divmod(np.arange(points), points // floors)
    grid = np.column_stack([cell % columns * _SPACING, cell // columns * _SPACING, floor])
    aps = grid[rng.choice(points, points // _POINTS_AN_AP, replace=False)]
    tests = grid + np.array([1, 1, 0]) * rng.uniform(-1, 1, grid.shape).round(2)
    for name, places, repeats in (("survey", grid, _SCANS_A_POINT), ("test", tests, 1)):
        with (folder / f"{name}.csv").open("w") as file:
            file.write("scan,x,y,floor,bssid,rssi\n")
            for number, place in enumerate(places):
                file.writelines(
                    _rows(place, aps, range(number * repeats, (number + 1) * repeats), rng)
                )


def _rows(place: np.ndarray, aps: np.ndarray, scans: range, rng: np.random.Generator) -> list[str]:
    distance = np.hypot(np.linalg.norm(aps[:, :2] - place[:2], axis=1), 2)
    level = -45 - 36 * np.log10(distance) - 25 * np.abs(aps[:, 2] - place[2])
    near = np.flatnonzero(level > _HEARD_DBM - 9)
    level = level[near] + 3 * np.sin(near + place[0] / 3) * np.cos(near * 7 + place[1] / 3)
    names = [f"00:00:5e:10:{ap >> 8:02x}:{ap & 255:02x}" for ap in near]
    where = f"{place[0]:g},{place[1]:g},{place[2]:g}"
    return [
        f"{scan},{where},{name},{rss:.0f}\n"
        for scan in scans
        for name, rss in zip(names, (level + rng.normal(0, 3, len(near))).tolist(), strict=True)
        if rss > _HEARD_DBM
    ]
