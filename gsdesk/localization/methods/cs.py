"""Compressive sensing: the sparsest exact fit, after the chosen rows are made orthonormal."""

import numpy as np

from gsdesk.localization.methods.base import Estimates, Estimator, Method, Setup, filled
from gsdesk.localization.selection import selection_options, selector
from gsdesk.localization.solvers.problems import BasisPursuit, solve
from gsdesk.model.arrays import Floats, Ints

_RANK_TOLERANCE = 1e-6  # relative; the map is single precision


def _prepare(setup: Setup) -> Estimator:
    choose = selector(setup)

    def problem(chosen: Ints, rss: Floats) -> BasisPursuit:
        rows = setup.radio_map.mean[:, chosen].T.astype(float)
        left, size, right = np.linalg.svd(rows, full_matrices=False)
        kept = size > _RANK_TOLERANCE * size[0]
        return BasisPursuit(right[kept], (filled(rss[chosen]) @ left)[kept] / size[kept])

    def estimate(rss: Floats) -> Estimates:
        solutions = [solve(each, setup.solver) for each in map(problem, choose(rss), rss)]
        return Estimates(
            np.concatenate([solution.theta for solution in solutions]),
            converged=np.concatenate([solution.converged for solution in solutions]),
        )

    return estimate


CS = Method("cs", "Compressive sensing (CS)", _prepare, selection_options(12))
