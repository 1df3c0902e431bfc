"""Points weighted by a Gaussian kernel between the scan and their survey scans."""

import numpy as np

from gsdesk.localization.distances import Fingerprints, map_levels, scan_levels
from gsdesk.localization.methods.base import Estimates, Estimator, Method, Option, Setup
from gsdesk.localization.samples import samples_of
from gsdesk.model.arrays import Floats


def _prepare(setup: Setup) -> Estimator:
    radio_map = setup.radio_map
    scans, point = samples_of(radio_map, setup.survey)
    # A point with no scans of its own stands in with its mean.
    bare = np.setdiff1d(np.arange(len(radio_map)), point)
    means = radio_map.mean[bare] if len(scans) else radio_map.mean
    samples = Fingerprints(scan_levels(scans, radio_map.aps), *map_levels(means))
    point = np.concatenate([point, bare])
    count = np.bincount(point)
    variance = setup.settings["width"] ** 2

    def weigh(rss: Floats) -> Floats:
        squares = samples.squared_distances(rss[None])[0]
        # The mean, not the sum, so that a point gains nothing by having more scans.
        return np.bincount(point, np.exp((squares.min() - squares) / (2 * variance))) / count

    return lambda rss: Estimates(np.array([weigh(scan) for scan in rss]))


KERNEL = Method(
    "kernel",
    "Gaussian kernel",
    _prepare,
    (Option("width", 8.0, "Width of the kernel (dB)", 0.1, 1000, trials=(3.0, 5.0, 12.0, 18.0)),),
)
