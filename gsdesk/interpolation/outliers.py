"""Finding survey values that are far off, by how well the other points predict them."""

import numpy as np

from gsdesk.interpolation.kernels import Kernel, noise_shares
from gsdesk.interpolation.patches import Patch
from gsdesk.interpolation.spacing import distances
from gsdesk.model.arrays import Flags, Floats

LEAST_ERROR = 13.0  # dB; fading alone can move a point's mean by nearly this much
FEWEST_POINTS = 5  # with fewer, there is no majority to judge a value by

_KERNEL = Kernel(noise=0.3)
_DEVIATIONS = 3.2
_HEARD = 5.0  # dB; weaker cells are squeezed against 0, and would understate the spread
_TWIN_CORRELATION = 0.8
_TW = 0.5


def without_outliers(patch: Patch) -> Patch:
    """The patch with each value that is far off replaced by what the others predict."""
    if len(patch) < FEWEST_POINTS:
        return patch
    level = patch.level
    precision = _KERNEL.precision(distances(patch.xy, patch.xy), 0, noise_shares(patch.scan_count))
    diagonal = precision.diagonal()[:, None]
    error = precision @ level / diagonal
    scaled = np.abs(error * np.sqrt(diagonal))[level - error > _HEARD]
    deviation = 1.48 * np.median(scaled) * diagonal**-0.5 if len(scaled) else 0 * diagonal
    suspect = ~_shared_with_twin(level, error)

    # A wrong value makes its neighbours look wrong too, so each AP gives up its worst one at a
    # time. `shift` is the paper's outlier vector: it moves a value to where it has no influence.
    wrong, shift = np.zeros(level.shape, dtype=bool), np.zeros(level.shape)
    active = np.arange(level.shape[1])
    for _ in range(len(patch) // 4):
        own = level[:, active]
        score = _excess(own, own - shift[:, active] - error[:, active], deviation)
        score *= suspect[:, active] & ~wrong[:, active]
        found = score.max(axis=0) > 1
        active, worst = active[found], score.argmax(axis=0)[found]
        if not len(active):
            break
        wrong[worst, active] = True
        for _ in range(4):
            shift[:, active] += 0.8 * wrong[:, active] * error[:, active]
            error[:, active] = precision @ (level[:, active] - shift[:, active]) / diagonal
    expected = level - shift - error
    return patch.corrected(wrong & (_excess(level, expected, deviation) > 1), expected)


def _excess(level: Floats, expected: Floats, deviation: Floats) -> Floats:
    """Each error over the largest that is believable. Where little is expected, less is."""
    expected = np.maximum(expected, 0)
    limit = _DEVIATIONS * deviation * np.minimum(0.5 + expected / 10, 1)
    return np.abs(level - expected) / np.maximum(limit, LEAST_ERROR)


def _shared_with_twin(level: Floats, error: Floats) -> Flags:
    """Where the AP most like this one, such as another BSSID of its radio, departs the same way.

    A true peak under an AP looks like a fault, but a fault seldom strikes both.
    """
    shape = (level - level.mean(axis=0)).astype(np.float32)
    shape /= np.maximum(np.linalg.norm(shape, axis=0), 1e-6)
    likeness = shape.T @ shape
    np.fill_diagonal(likeness, 0)
    twin = error[:, likeness.argmax(axis=0)] * (likeness.max(axis=0) > _TWIN_CORRELATION)
    return twin * error > _TW * error**2
