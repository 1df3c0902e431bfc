"""The circle that holds the true position nine times in ten."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gsdesk.model.arrays import Floats

CALIBRATION_SCANS = "calibration scans"
NOT_CALIBRATED = "nothing (a built-in scale)"

LEAST_FIXES = 9  # with fewer, even the largest error is passed more than one time in ten
_SHARE = 0.9
_LEAST_BASE = 0.25  # metres


@dataclass(frozen=True)
class RadiusScale:
    """radius90 = factor · (spread + base), for a fix whose weights lie `spread` metres from it."""

    factor: float = 1.5
    base: float = 1.5  # metres
    source: str = NOT_CALIBRATED

    def __call__(self, spread: Floats) -> Floats:
        return self.factor * (spread + self.base)

    @classmethod
    def fit(cls, spread: Floats, error: Floats, source: str) -> RadiusScale:
        """The conformal quantile of error over spread, from at least `LEAST_FIXES` fixes."""
        base = max(0.5 * float(np.median(error)), _LEAST_BASE)
        ratio = np.sort(error / (spread + base))
        rank = min(math.ceil(_SHARE * (len(ratio) + 1)), len(ratio))
        return cls(max(float(ratio[rank - 1]), _LEAST_BASE), base, source)
