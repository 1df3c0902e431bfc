"""How likely a reading, or a miss, is in each cell of the map, under each state of the phone.

A state is a level offset together with a condition: sound, losing readings, or beset by faults.
The belief sums over all states, so each scan shows its own state by how well it fits.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from gsdesk.localization.refined.cells import CHANCE, LEVEL
from gsdesk.model.arrays import Floats

LOWEST_LEVEL, HIGHEST_LEVEL = -10, 94  # of a reading
_OFFSETS = (0, -3, 3, -6, 6, -9, 9, -12, 12, -16, 16)  # dB


@dataclass(frozen=True)
class Condition:
    caught: float  # the share of the usual readings that a scan gets
    faulty: float  # the share of its readings that could be anything
    log_prior: float


SOUND, LOSSY, FAULTY = range(3)
CONDITIONS = (Condition(0.95, 0.005, 0.0), Condition(0.5, 0.005, 0.0), Condition(0.95, 0.55, -2.5))
_NEVER_FAULTY = 1e-9  # for GS; it only keeps logarithms finite

# The likeliest state comes first. There are 32, which vector instructions take with no remainder.
STATE_OFFSET = np.tile(_OFFSETS, len(CONDITIONS))[:32]
STATE_CONDITION = np.repeat(np.arange(len(CONDITIONS)), len(_OFFSETS))[:32]

_FAULT_RANGE = 70.0  # dB
_TAILS = 15.0  # degrees of freedom of the noise
_RARE_NOISE = 2.0  # dB more noise where an AP is seldom heard
_LEAST_CHANCE = 0.005
_CHANCE_POWER = 0.8
_LEAST_FAULT_CHANCE = 0.02
_EDGE_OF_HEARING = 5.0  # dB; the level, and the width, over which misses become rare
_CAUGHT_WHEN_FAINT = 0.4
_STRONG_BONUS = 0.01  # extra weight for each dB that a reading is above 20, up to 50


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Logarithms, with the states along the last axis."""

    missed: Floats  # (codes, states) of not hearing the AP
    stranger: Floats  # (levels, states) of a reading where the AP is never heard
    heard: Floats  # (levels, codes, states) of a reading, less both of those


@lru_cache(maxsize=2)
def likelihood(noise: float, robust: bool) -> Likelihood:
    """For readings that scatter by `noise` dB. Unless `robust`, none is taken to be faulty."""
    levels = np.arange(LOWEST_LEVEL, HIGHEST_LEVEL + 1)
    reach = max(_OFFSETS)
    unshifted = np.arange(LOWEST_LEVEL - reach, HIGHEST_LEVEL + reach + 1, dtype=np.float32)
    scatter = noise + _RARE_NOISE * (1 - CHANCE)
    squares = ((unshifted[:, None] - LEVEL) / scatter) ** 2
    sound = 0.39 / scatter * (1 + squares / _TAILS) ** (-(_TAILS + 1) / 2)
    sound *= np.maximum(CHANCE, _LEAST_CHANCE) ** _CHANCE_POWER
    faulty = np.maximum(CHANCE, _LEAST_FAULT_CHANCE) / _FAULT_RANGE

    caught = np.array([condition.caught for condition in CONDITIONS])[STATE_CONDITION]
    audible = 1 / (1 + np.exp(1 - (LEVEL[:, None] + STATE_OFFSET) / _EDGE_OF_HEARING))
    audible = _CAUGHT_WHEN_FAINT + (1 - _CAUGHT_WHEN_FAINT) * audible
    missed = np.log1p(-caught * audible * CHANCE[:, None]).astype(np.float32)

    by_condition = []
    for condition in CONDITIONS:
        share = condition.faulty if robust else _NEVER_FAULTY
        by_condition.append(np.log(condition.caught * ((1 - share) * sound + share * faulty)))
    row = levels[:, None] - STATE_OFFSET - LOWEST_LEVEL + reach
    heard = np.array(by_condition, np.float32)[STATE_CONDITION, row].transpose(0, 2, 1).copy()
    heard -= missed
    heard *= 1 + _STRONG_BONUS * (levels.clip(0, 50)[:, None, None] - 20).astype(np.float32)
    stranger = heard[:, 0].copy()
    heard -= stranger[:, None]
    return Likelihood(missed, stranger, heard)


def state_prior(offset_db: float, robust: bool) -> Floats:
    """Each state's log prior, for phones whose offsets scatter by `offset_db`."""
    prior = np.array([condition.log_prior for condition in CONDITIONS])[STATE_CONDITION]
    if not robust:
        prior[STATE_CONDITION == FAULTY] = -1e4
    return (prior - 0.5 * (STATE_OFFSET / max(offset_db, 0.01)) ** 2).astype(np.float32)
