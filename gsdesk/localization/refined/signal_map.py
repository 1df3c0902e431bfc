"""A radio map made ready for scoring scans."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from gsdesk.localization.refined.cells import OFTEN, THRESHOLDS, encode, level_when_heard
from gsdesk.localization.refined.places import Places, places_of
from gsdesk.localization.refined.twins import ap_weights
from gsdesk.model.arrays import Floats, Ints
from gsdesk.model.progress import Progress
from gsdesk.model.radio_map import IMPORTED, NOT_HEARD_DBM, SURVEYED, RadioMap

_CELLS_AT_ONCE = 1_000_000
_MOST_CELLS_FOR_MIDPOINTS = 4_000_000  # that hear their AP; midpoints would treble the memory


@dataclass(frozen=True, eq=False)
class SignalMap:
    """AP `a` can be heard at `place[start[a]:start[a + 1]]`, whose cells are those of `code`."""

    places: Places
    start: Ints
    place: Ints
    code: Ints
    threshold: Ints  # (places,) index into `THRESHOLDS`
    point_codes: Ints  # (N, L) the same cells, for the map's own points
    ap_weight: Floats  # (L,)


# Denoising takes far longer than a replay, and one map is replayed with many settings.
_latest: WeakKeyDictionary[RadioMap, tuple[tuple[bool, ...], SignalMap]] = WeakKeyDictionary()


def signal_map(
    radio_map: RadioMap, *, denoise: bool, midpoints: bool, twins: bool, progress: Progress
) -> SignalMap:
    """Only a raw map is denoised: a filled one has been already."""
    from gsdesk.interpolation.smoothing import smooth

    steps = (denoise, midpoints, twins)
    entry = _latest.get(radio_map)
    if entry is None or entry[0] != steps:
        weight = ap_weights(radio_map) if twins else np.ones(len(radio_map.aps), np.float32)
        raw = radio_map.recipe.method in (SURVEYED, IMPORTED)
        source = smooth(radio_map, progress=progress) if denoise and raw else radio_map
        entry = _latest[radio_map] = steps, _index(source, midpoints, weight)
    return entry[1]


def _index(radio_map: RadioMap, midpoints: bool, ap_weight: Floats) -> SignalMap:
    count, aps = radio_map.mean.shape
    sample = radio_map.hearing[:: count // 200 + 1]
    small = np.count_nonzero(sample) * count / len(sample) <= _MOST_CELLS_FOR_MIDPOINTS
    places = places_of(radio_map, midpoints and small)
    first, second = places.ends[count:].T

    def with_midpoints(table: Floats) -> Floats:
        return np.concatenate([table, (table[first] + table[second]) / 2])

    weakest = with_midpoints(_weakest_levels(radio_map))
    threshold = abs(weakest[:, None] - THRESHOLDS).argmin(axis=1).astype(np.uint8)
    point_codes = np.empty((count, aps), dtype=np.uint16)
    sizes, place, code = [np.zeros(1, dtype=int)], [], []
    step = max(1, _CELLS_AT_ONCE // len(places.ends))
    for columns in (slice(low, low + step) for low in range(0, aps, step)):
        codes = encode(*map(with_midpoints, _levels_and_chances(radio_map, np.s_[:, columns])))
        point_codes[:, columns] = codes[:count]
        ap, where = np.nonzero(codes.T)
        sizes.append(np.bincount(ap, minlength=codes.shape[1]))
        place.append(where.astype(np.int32))
        code.append(codes[where, ap])
    start = np.cumsum(np.concatenate(sizes))
    return SignalMap(
        places,
        start,
        np.concatenate(place),
        np.concatenate(code),
        threshold,
        point_codes,
        ap_weight,
    )


def _weakest_levels(radio_map: RadioMap) -> Floats:
    """The lowest level among the APs often heard at each point; 0 at a point with none."""
    step = max(1, _CELLS_AT_ONCE // len(radio_map.aps))
    parts = []
    for low in range(0, len(radio_map), step):
        level, chance = _levels_and_chances(radio_map, np.s_[low : low + step, :])
        parts.append(
            level_when_heard(level, chance).min(axis=1, where=chance > OFTEN, initial=np.inf)
        )
    return np.nan_to_num(np.concatenate(parts), posinf=0)


def _levels_and_chances(radio_map: RadioMap, cells: tuple[slice, slice]) -> tuple[Floats, Floats]:
    level = np.maximum(radio_map.mean[cells] - np.float32(NOT_HEARD_DBM), 0)
    return level, radio_map.hearing[cells].astype(np.float32).clip(0, 1)
