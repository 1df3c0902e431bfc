"""The Gaussian process on its own."""

from gsdesk.interpolation.methods.base import Fit, Job
from gsdesk.interpolation.process import GaussianProcess


def fit(job: Job) -> Fit:
    return Fit(GaussianProcess(job.trusted()))
