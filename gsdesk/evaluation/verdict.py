"""Whether fixes meet a requirement, and how sure that is."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gsdesk.evaluation.independence import independent_units
from gsdesk.evaluation.intervals import LEAST_UNITS, LEVEL
from gsdesk.evaluation.metrics import errors
from gsdesk.model.arrays import Flags, Floats, Ints
from gsdesk.model.brief import Requirement
from gsdesk.model.runs import Fixes
from gsdesk.model.scans import Scans

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Verdict:
    """Over the scans with a true position. Shares are from 0 to 1."""

    requirement: Requirement
    within: int
    too_far: int
    wrong_floor: int
    no_fix: int
    low: float  # the 95% interval of `share`
    high: float
    reached: float  # metres that hold the required share; inf if no distance does
    units: int  # the points and walks that the scans came from
    units_text: str

    @property
    def scans(self) -> int:
        return self.within + self.too_far + self.wrong_floor + self.no_fix

    @property
    def share(self) -> float:
        return self.within / self.scans

    @property
    def passed(self) -> bool:
        return self.within >= _needed(self.requirement, self.scans)

    @property
    def is_clear(self) -> bool:
        """Whether the whole interval lies on one side of the requirement."""
        target = self.requirement.percent / 100
        return self.units >= LEAST_UNITS and (self.low >= target or self.high < target)


def misses(fixes: Fixes, scans: Scans) -> Floats:
    """Each scan's error in metres; inf with no fix or a wrong floor, which no distance excuses."""
    return np.where(fixes.ok & (fixes.floor == scans.floor), errors(fixes, scans), np.inf)


def is_within(fixes: Fixes, scans: Scans, requirement: Requirement) -> Flags:
    return misses(fixes, scans) <= requirement.distance + _ROUNDING


def judge(fixes: Fixes, scans: Scans, requirement: Requirement) -> Verdict:
    """Rows of `fixes` and `scans` correspond, and at least one scan has a true position."""
    fixes, scans = fixes.take(scans.placed), scans.take(scans.placed)
    miss, within = misses(fixes, scans), is_within(fixes, scans, requirement)
    units = independent_units(scans)
    low, high = share_interval(within, units.index)
    return Verdict(
        requirement=requirement,
        within=int(within.sum()),
        too_far=int((np.isfinite(miss) & ~within).sum()),
        wrong_floor=int((np.isinf(miss) & fixes.ok).sum()),
        no_fix=int((~fixes.ok).sum()),
        low=low,
        high=high,
        reached=float(np.sort(miss)[_needed(requirement, len(miss)) - 1]),
        units=units.count,
        units_text=units.description,
    )


def share_interval(hit: Flags, unit: Ints) -> tuple[float, float]:
    """A 95% interval for the share of hits, where the scans of one unit tend to agree.

    It is Wilson's interval for the number of independent scans that would give the same variance.
    Resampling would call a test with no miss certain, however small; so the variance is taken
    with half a unit of hits and half a unit of misses added.
    """
    from scipy.special import stdtrit

    size, hits = np.bincount(unit), np.bincount(unit, hit)
    count, typical = len(size), float(size.mean())
    if count < 2:
        return 0.0, 1.0
    share, total = float(hit.mean()), len(hit) + typical
    padded = (hits.sum() + typical / 2) / total
    scatter = (
        np.square(hits - padded * size).sum() + typical**2 * (padded**2 + (1 - padded) ** 2) / 2
    )
    effective = min(len(hit), padded * (1 - padded) * total**2 / scatter * count / (count + 1))
    pull = float(stdtrit(count - 1, (1 + LEVEL) / 2)) ** 2 / effective
    middle = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return max(0.0, min(middle - half, share)), min(1.0, max(middle + half, share))


def _needed(requirement: Requirement, scans: int) -> int:
    return math.ceil(requirement.percent * scans / 100 - _ROUNDING)
