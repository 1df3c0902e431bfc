"""APs that do not stay in one place."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gsdesk.evaluation.checks.finding import HOTSPOT, MOVED_AP, Finding
from gsdesk.evaluation.checks.visits import Visits
from gsdesk.model.arrays import Flags, Floats, Ints
from gsdesk.model.radio_map import NOT_HEARD_DBM
from gsdesk.model.units import format_length
from gsdesk.model.words import counted, listed

# Levels are dB above not heard.
_STRONG = -62.0 - NOT_HEARD_DBM
_CARRIED = -55.0 - NOT_HEARD_DBM
_LEAST_VISITS = 8
_LEAST_METRES = 10.0  # between two peaks, or along a hotspot's trail
_LONGEST_REACH = 60.0  # metres over which a fixed AP can stay strong
_FLAT_DB = 2.5
_LEAST_RISE_DB = 6.0
_RISE_IN_ROUGHNESS = 1.5
_PEAKS_TRIED = 4
_PHONE_NAME = re.compile(
    r"(?i)iphone|ipad\b|androidap|androidshare|galaxy ?(?:[samz]\d|note|tab|z )|pixel[ _]?\d|redmi"
    r"|oneplus|\bmifi|\b(?:oppo|vivo|huawei|honor) (?:[a-z]{1,2}\d|mate|nova|reno)"
)


def roaming_aps(
    visits: Visits, trusted: Flags, labels: Mapping[str, str], unit: str
) -> Iterator[Finding]:
    """`trusted` flags the visits whose positions are not in doubt."""
    rise = max(_LEAST_RISE_DB, _RISE_IN_ROUGHNESS * _roughness(visits))
    means, when_heard = visits.level.tocsc(), visits.level_when_heard.tocsc()
    phones = {}
    for column, ap in enumerate(visits.scans.aps):
        heard = _column(when_heard, column) * trusted
        if len(trail := _trail(visits, heard)):
            length = format_length(_span(visits.xy[trail]), unit, 0)
            yield Finding(
                HOTSPOT,
                f"{labels[ap.id]} stays strong over {length} and never fades, as if it were"
                " carried along.",
                "Turn off the hotspots of the survey team's phones, and exclude this one.",
                visits.xy[trail],
                visits.floor[trail],
                aps=(ap.id,),
            )
        elif len(pair := _two_peaks(visits, _column(means, column) * trusted, rise)):
            length = format_length(float(np.hypot(*np.subtract(*visits.xy[pair]))), unit, 0)
            yield Finding(
                MOVED_AP,
                f"{labels[ap.id]} is strong in two places {length} apart, and weaker between.",
                "It was moved, or two devices share its BSSID. Exclude it, or survey both again.",
                visits.xy[pair],
                visits.floor[pair],
                aps=(ap.id,),
            )
        elif _PHONE_NAME.search(ap.ssid) and heard.any():
            phones[ap.id] = heard.argmax()
    if phones:
        yield Finding(
            HOTSPOT,
            f"{counted(len(phones), 'AP')} named like a phone's hotspot:"
            f" {listed([labels[ap] for ap in phones], 3)}.",
            "A hotspot leaves with its owner. Exclude it unless you know that it stays.",
            visits.xy[list(phones.values())],
            visits.floor[list(phones.values())],
            aps=tuple(phones),
        )


def _column(table: Any, column: int) -> Floats:
    span = slice(table.indptr[column], table.indptr[column + 1])
    levels = np.zeros(table.shape[0], dtype=np.float32)
    levels[table.indices[span]] = table.data[span]
    return levels


def _roughness(visits: Visits) -> float:
    """The mean dB between a strong level and the same AP's at the next visit."""
    sample = np.arange(len(visits))[:: len(visits) // 2000 + 1]
    cells = visits.level[sample].tocoo()
    strong = cells.data >= _STRONG
    if not strong.any():
        return 0.0
    beside = visits.level[visits.beside[sample[cells.row[strong]]], cells.col[strong]]
    return float(np.abs(cells.data[strong] - beside).mean())


def _trail(visits: Visits, levels: Floats) -> Ints:
    """Where an AP was carried, if it was. A fixed AP fades; a carried one is strong or absent."""
    strong, heard = np.flatnonzero(levels >= _STRONG), np.count_nonzero(levels)
    if len(strong) < max(_LEAST_VISITS, 0.85 * heard) or np.median(levels[strong]) < _CARRIED:
        return strong[:0]
    span = _span(visits.xy[strong])
    # What two neighbours share is the part of the level that depends on the place.
    pairs = np.array([levels[strong], levels[visits.beside[strong]]])
    pairs = pairs[:, pairs[1] > 0]
    is_flat = pairs.shape[1] < 3 or np.cov(pairs)[0, 1] <= _FLAT_DB**2
    least = _LEAST_METRES if heard > 0.9 * len(visits) else _LEAST_METRES / 2
    return strong if span >= (least if is_flat else _LONGEST_REACH) else strong[:0]


def _span(xy: Floats) -> float:
    """The length of a cloud of points, less its stragglers."""
    centred = xy - xy.mean(axis=0)
    along = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return float(np.ptp(np.quantile(along, [0.1, 0.9])))


def _two_peaks(visits: Visits, levels: Floats, rise: float) -> Ints:
    """Two places on a floor that both stand `rise` dB above all that lies half as far away.

    Walls and corridors bend a fixed AP's signal, but it is never stronger far off than it is
    anywhere nearer.
    """
    peaks = _peaks(visits, levels)
    for row, height in peaks[1:]:
        pair = np.array([peaks[0][0], row])
        metres = float(np.hypot(*np.subtract(*visits.xy[pair])))
        near = np.concatenate(visits.tree.query_ball_point(visits.places[pair], 0.7 * metres))
        away = np.linalg.norm(visits.xy[near, None] - visits.xy[pair], axis=2).min(axis=1)
        ring = np.unique(near[away >= 0.42 * metres])
        if len(ring) >= 3 and min(height, peaks[0][1]) >= levels[ring].max() + rise:
            return pair
    return np.zeros(0, dtype=int)


def _peaks(visits: Visits, levels: Floats) -> list[tuple[int, float]]:
    """The strongest visits that lie well apart on one floor, and their heights."""
    strong = np.flatnonzero(levels >= _STRONG)
    strong = strong[np.argsort(-levels[strong], kind="stable")]
    strong = strong[visits.floor[strong] == visits.floor[strong[:1]]]
    apart, close = max(_LEAST_METRES, 2.5 * visits.spacing), max(4.0, 1.6 * visits.spacing)
    peaks: list[tuple[int, float]] = []
    while len(strong) and len(peaks) < _PEAKS_TRIED:
        top = strong[0]
        around = np.array(visits.tree.query_ball_point(visits.places[top], close))
        around = around[visits.point[around] != visits.point[top]]
        # One point alone may be misplaced, so its best neighbour counts as much.
        if len(around) and (height := (levels[top] + levels[around].max()) / 2) >= _STRONG:
            peaks.append((top, height))
        strong = strong[np.linalg.norm(visits.xy[strong] - visits.xy[top], axis=1) >= apart]
    return peaks
