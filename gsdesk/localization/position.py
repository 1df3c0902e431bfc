"""From weights on the map's points to a floor, a position and a spread."""

import math

import numpy as np

from gsdesk.localization.compiled import kernel
from gsdesk.model.arrays import Floats, Ints

_LEAST_TOTAL = 1e-6  # of the weights' absolute sum; under it they cancel, and give no position
_NEGLIGIBLE = 1e-6
_MEDIAN_STEPS = 12
_ROUNDING = 0.5  # of the mean distance; nearer than this, the median averages as a centroid does


@kernel
def place(
    weights: Floats, xy: Floats, floor: Ints, floors: int, median: bool, out: Floats, on: Ints
) -> None:
    """For each row of `weights`, put (x, y, spread) in `out` and the floor in `on`, or else -1.

    The floor is the one with most weight. The spread is the weighted mean distance to the fix.
    """
    used = np.empty(weights.shape[1], np.int64)
    for n in range(len(weights)):
        weight = weights[n]
        total = size = 0.0
        for j in range(len(weight)):
            total += weight[j]
            size += abs(weight[j])
        on[n] = -1
        if not (abs(total) > _LEAST_TOTAL * size and size > _LEAST_TOTAL):
            continue
        mass = np.zeros(floors)
        count = 0
        x = y = kept = 0.0
        for j in range(len(weight)):
            if abs(weight[j]) > _NEGLIGIBLE * size or (weight[j] != 0 and not median):
                used[count] = j
                count += 1
                mass[floor[j]] += weight[j] / total
                x += weight[j] * xy[j, 0]
                y += weight[j] * xy[j, 1]
                kept += weight[j]
        x, y = x / kept, y / kept
        on[n] = 0
        for f in range(floors):
            if mass[f] > mass[on[n]]:
                on[n] = f
        spread = 0.0
        for step in range(_MEDIAN_STEPS if median else 1):
            rounding = (_ROUNDING * spread) ** 2 + 1e-12
            spread = pull = dx = dy = 0.0
            for j in used[:count]:
                east, north = xy[j, 0] - x, xy[j, 1] - y
                square = east * east + north * north
                spread += abs(weight[j]) * math.sqrt(square) / size
                share = weight[j] / math.sqrt(square + rounding)
                pull += share
                dx += share * east
                dy += share * north
            if step > 0:
                x, y = x + dx / pull, y + dy / pull
        out[n, 0], out[n, 1], out[n, 2] = x, y, spread
