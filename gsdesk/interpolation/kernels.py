"""How alike two spots are, and choosing that by leaving out each point in turn."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gsdesk.model.arrays import Floats

_OFFSET = 13.0  # the variance of an AP's unknown constant, over that of its shadowing
_NOISE_STEPS = np.array([1 / 81, 1 / 27, 1 / 9, 1 / 3, 1, 3, 9])
_SCANS_TO_HALVE = 1.5  # at this many scans, a point's noise is half chance and half fading
_CAUTION = 4.0  # the log-likelihood that a departure from the usual kernel must win, a step squared
INDEPENDENT_APS = 10  # errors at one point go together, so more APs are not more evidence


@dataclass(frozen=True)
class Kernel:
    """A sum of Matérn kernels of orders 1/2 and 3/2, of unit variance."""

    length: float = 24.0  # metres
    smooth: float = 0.3  # the share of order 3/2
    noise: float = 0.12  # the variance of a point's mean about the field
    wall: float = 0.0  # metres that a wall adds to the distance

    def between(self, distance: Floats, walls: Floats | float = 0.0) -> Floats:
        r = (distance + self.wall * walls if self.wall else distance) / self.length
        steep = 2.6 * r
        return (1 - self.smooth) * np.exp(-r) + self.smooth * (1 + steep) * np.exp(-steep) + _OFFSET

    def precision(self, distance: Floats, walls: Floats | float, noise_share: Floats) -> Floats:
        """The inverse covariance of surveyed points."""
        return np.linalg.inv(self.between(distance, walls) + np.diag(self.noise * noise_share))


def noise_shares(scan_count: np.ndarray) -> Floats:
    """Each point's noise over the usual point's. More scans cannot average out fading."""
    share = 1 + _SCANS_TO_HALVE / scan_count
    return share / share.mean()


def choose_kernel(
    options: Iterable[Kernel],
    distance: Floats,
    walls: Floats | float,
    noise_share: Floats,
    residual: Floats,
    signal: Floats,
) -> tuple[Kernel, Floats]:
    """The option and noise with the least left-out error, and its precision.

    `residual` (n, L) is what the kernel has to explain of `signal`; errors are counted on the
    part of the signal above 0. The first option is kept unless another is clearly better.
    """
    scale = noise_share[:, None] ** -0.5
    level = np.maximum(signal, 0)
    evidence = len(signal) * min(signal.shape[1], INDEPENDENT_APS) / 2
    best = None
    for number, option in enumerate(options):
        values, vectors = np.linalg.eigh(option.between(distance, walls) * scale * scale.T)
        vectors *= scale
        # Walls can make a kernel indefinite; noise that does not clearly cover that is ruled out.
        steps = _NOISE_STEPS[option.noise * _NOISE_STEPS > -3 * values[0]]
        if not len(steps):
            continue
        inverse = 1 / (values + option.noise * steps[:, None])[:, :, None]
        left_out = signal - vectors @ (inverse * (vectors.T @ residual)) / (vectors**2 @ inverse)
        error = np.square(np.maximum(left_out, 0) - level).sum(axis=(1, 2))
        cost = evidence * np.log(error + 1e-9) + _CAUTION * (np.log(steps) ** 2 / 2 + (number > 0))
        pick = int(cost.argmin())
        if best is None or cost[pick] < best[0]:
            chosen = replace(option, noise=float(option.noise * steps[pick]))
            best = cost[pick], chosen, vectors, inverse[pick]
    assert best is not None
    _, chosen, vectors, weights = best
    return chosen, vectors @ (weights * vectors.T)
