"""Linear radial basis functions: exact at the surveyed points, and straight between two."""

import numpy as np

from gsdesk.interpolation.methods.base import Fit, Job
from gsdesk.interpolation.patches import Patch
from gsdesk.interpolation.process import GaussianProcess
from gsdesk.interpolation.spacing import distances
from gsdesk.model.arrays import Floats

_SLACK = 1e-6  # metres; lets two readings at one spot meet in the middle


def fit(job: Job) -> Fit:
    patch = job.trusted()
    return Fit(GaussianProcess(patch), Linear(patch).level_at)


class Linear:
    def __init__(self, patch: Patch) -> None:
        self.patch = patch
        count = len(patch)
        system = np.ones((count + 1, count + 1))
        system[:-1, :-1] = _SLACK * np.eye(count) - distances(patch.xy, patch.xy)
        system[-1, -1] = 0
        self._inverse = np.linalg.inv(system)
        self._weights = self._inverse[:, :-1] @ patch.level

    def level_at(self, xy: Floats) -> Floats:
        return self._weights[-1] - distances(xy, self.patch.xy) @ self._weights[:-1]

    def left_out(self) -> Floats:
        """Each surveyed point's levels from all the others. It needs two points."""
        return self.patch.level - self._weights[:-1] / self._inverse.diagonal()[:-1, None]
