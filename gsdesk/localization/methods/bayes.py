"""The refined methods' belief on its own, with no fit."""

from gsdesk.localization.methods.base import Estimates, Estimator, Method, Setup
from gsdesk.localization.refined.belief import BELIEF_OPTIONS, Believer
from gsdesk.model.arrays import Floats


def _prepare(setup: Setup) -> Estimator:
    believe = Believer(setup, robust=True)

    def estimate(rss: Floats) -> Estimates:
        belief = believe(rss)
        return Estimates(
            belief.on_points,
            offset=belief.offset,
            matched=belief.matched,
            expected=lambda: belief.expected(rss),
        )

    return estimate


BAYES = Method("bayes", "Bayesian belief", _prepare, BELIEF_OPTIONS)
