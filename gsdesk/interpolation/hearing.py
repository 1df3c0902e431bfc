"""The chance that a scan hears an AP, in keeping with a filled level."""

import numpy as np

from gsdesk.interpolation.patches import Patch
from gsdesk.model.arrays import Floats

_FAINT = 8.0  # dB; the level of a reading at the edge of hearing, until the survey shows it
_FAINT_WEIGHT = 0.05


class Hearing:
    """A level is the chance of hearing times the level when heard.

    Filling the level and the chance apart makes their ratio wild where both are small, and
    localization reads that ratio. So the level when heard is filled, and the chance follows.
    """

    def __init__(self, patch: Patch) -> None:
        self.patch = patch
        seldom = (patch.hearing > 0) & (patch.hearing < 0.5)
        total = patch.hearing[seldom].sum()
        self._faint = (patch.level[seldom].sum() + _FAINT) / (total + 1)

    def at(self, level: Floats, influence: Floats) -> Floats:
        """For levels (m, L), given the weight (m, n) that each surveyed point has there."""
        chance = np.clip(influence @ self.patch.hearing, 0, 1)
        prior = _FAINT_WEIGHT * (1 - chance)
        heard = (np.maximum(influence @ self.patch.level, 0) + prior * self._faint) / (
            chance + prior
        )
        implied = np.minimum(level / np.maximum(heard, 0.5), 1)
        # Where the AP is nearly always heard, a dip in the level says nothing about hearing.
        return (implied + chance * chance * (chance - implied)) * (level > 0)
