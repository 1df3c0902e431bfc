"""GS and MGS, refined."""

from functools import partial

import numpy as np

from gsdesk.localization.methods.base import Estimates, Estimator, Method, Option, Setup
from gsdesk.localization.solvers.problems import SimplexProblems, solve
from gsdesk.model.arrays import Floats
from gsdesk.model.radio_map import IMPORTED, SURVEYED


def _prepare(setup: Setup, robust: bool, fit: bool = True) -> Estimator:
    from gsdesk.interpolation.smoothing import smooth

    radio_map, settings = setup.radio_map, setup.settings
    if radio_map.recipe.method in (SURVEYED, IMPORTED):
        radio_map = smooth(radio_map, progress=setup.progress)
    level = np.maximum(radio_map.mean.T + 95, 0).copy()
    chance = np.clip(radio_map.hearing.T.astype(np.float32), 0.02, 0.95).copy()
    mu = np.where(chance > 0.9, level, (level + 0.25) / (chance + 0.05))
    missed = np.log(1 - 0.7 * chance)
    base, gain = missed.sum(axis=0), np.log(chance) - missed
    shaped = 60 * (level / 60) ** 1.25
    norm = np.linalg.norm(shaped, axis=0) + 1e-6
    usual = np.median(norm)
    shaped *= np.sqrt(usual / norm)

    def huber(r: Floats, knee: float) -> Floats:
        inner = np.minimum(abs(r), knee)
        return inner * (abs(r) - inner / 2)

    silent = huber(shaped, 1).sum(axis=0)

    def estimate(rss: Floats) -> Estimates:
        weights = np.zeros((len(rss), len(radio_map)))
        layers, outliers = np.zeros(weights.shape, int), np.zeros(rss.shape)
        for n, scan in enumerate(rss):
            heard = np.flatnonzero(scan > -95)
            y = scan[heard] + 95
            like = 0.06 * np.exp(-((y[:, None] - mu[heard]) ** 2) / 72) + (
                0.1 / 70 if robust else 1e-30
            )
            score = base + (gain[heard] + np.log(like)).sum(axis=0)
            belief = np.exp((score - score.max()) / (0.3 * np.sqrt(len(y) + 1)))
            weights[n] = belief = belief / belief.sum()
            if not fit:
                continue
            if robust:
                off = y - mu[heard] @ belief
                outliers[n, heard] = off = off * (abs(off) > 16)
                y = y - off
            y = 60 * (y / 60) ** 1.25
            y *= np.sqrt(usual / (np.linalg.norm(y) + 1e-6))
            knee = settings.get("lambda3", np.inf)
            d = silent + (huber(y[:, None] - shaped[heard], knee) - huber(shaped[heard], 1)).sum(0)
            near = np.argsort(d)[:48]
            d, count = d[near].astype(float), settings["K"]
            width = (d[-1] - d[0]) / count + 1e-9
            group = np.minimum((d - d[0]) / width, count - 1).astype(int)
            misfit, knees = -shaped[:, near], np.ones(len(scan))
            misfit[heard] += y[:, None]
            knees[heard] = knee
            rows = abs(misfit).max(axis=1) > 0.5
            middle = d[0] + (np.arange(count) + 0.5) * width
            problem = SimplexProblems(
                np.array([0, rows.sum()]),
                misfit[rows],
                knees[rows],
                settings["lambda1"] * d[None],
                group[None],
                settings["lambda2"] * middle[None],
            )
            weights[n, near] += solve(problem, setup.solver).theta[0]
            layers[n, near] = group + 1
        return Estimates(weights, layers, outliers)

    return estimate


_FIT = (
    Option("K", 10, "Number of layers (K)", 1, 1000),
    Option("lambda1", 1.0, "Preference for similar points (λ1)"),
    Option("lambda2", 0.6, "Preference for few layers (λ2)"),
)
GS = Method("gs", "Group sparsity (GS)", partial(_prepare, robust=False), _FIT)
MGS = Method(
    "mgs",
    "Group sparsity with outliers (MGS)",
    partial(_prepare, robust=True),
    (*_FIT, Option("lambda3", 4.0, "Cost of an outlier (λ3)")),
)
BAYES = Method("bayes", "Bayesian", partial(_prepare, robust=True, fit=False))
