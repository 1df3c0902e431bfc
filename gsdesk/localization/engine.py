"""A method set up on a map: from readings to positions, or to the reason that there is none."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gsdesk.localization.batches import cores, in_threads
from gsdesk.localization.methods.base import CVXPY, Estimates, Method, Setup
from gsdesk.model.arrays import Floats, Texts, factorize, repeated, texts
from gsdesk.model.runs import (
    NO_KNOWN_APS,
    NO_MATCH,
    NO_WEIGHT,
    NOT_CONVERGED,
    NOTHING_HEARD,
    OK,
    TOO_FEW_KNOWN_APS,
)
from gsdesk.model.scans import Scans

_SCANS_AT_ONCE = 64
_CELLS_AT_ONCE = 400_000  # scans by points, or by APs, in one batch


@dataclass(frozen=True, eq=False)
class Answers:
    """For one batch of scans. Where there is no fix, `estimates` means nothing."""

    status: Texts
    xy: Floats
    floor: Texts
    spread: Floats  # metres; the weights' mean distance from the fix
    estimates: Estimates


class Engine:
    def __init__(self, method: Method, setup: Setup) -> None:
        self.radio_map = radio_map = setup.radio_map
        self.columns = {name: column for column, name in enumerate(radio_map.aps)}
        self._median = method.median
        self._estimate = method.prepare(setup)
        self._xy = np.ascontiguousarray(radio_map.xy, dtype=float)
        self._floor, names = factorize(radio_map.floor)
        self._floor_names = texts([*names, ""])
        sample = radio_map.hearing[:: len(radio_map) // 200 + 1]
        self._usually_heard = float(np.median(sample.sum(axis=1, dtype=np.float32)))
        largest = np.clip(_CELLS_AT_ONCE // max(radio_map.mean.shape), 1, _SCANS_AT_ONCE)
        self._batch_size = 2 if setup.solver == CVXPY else int(largest)

    def answer(self, rss: Floats, heard: Floats) -> Answers:
        """For (n, APs) dBm in the map's order, from scans that heard `heard` APs in all."""
        from gsdesk.localization.position import place

        estimates = self._estimate(rss)
        found, floor = np.full((len(rss), 3), np.nan), np.zeros(len(rss), dtype=np.int32)
        weights = np.ascontiguousarray(estimates.weights, dtype=float)
        place(weights, self._xy, self._floor, len(self._floor_names), self._median, found, floor)

        # A later line is a plainer reason, and replaces an earlier one.
        known = rss.shape[1] - np.isnan(rss).sum(axis=1)
        status = repeated(OK, len(rss))
        status[floor < 0] = NO_WEIGHT
        if estimates.converged is not None:
            status[~estimates.converged] = NOT_CONVERGED
        if estimates.matched is not None:
            status[~estimates.matched] = NO_MATCH
        status[known < self._needed(known, heard)] = TOO_FEW_KNOWN_APS
        status[known == 0] = NO_KNOWN_APS
        status[heard == 0] = NOTHING_HEARD
        found[status != OK], floor[status != OK] = np.nan, -1
        return Answers(status, found[:, :2], self._floor_names[floor], found[:, 2], estimates)

    def answer_all(self, scans: Scans) -> Iterator[tuple[slice, Answers]]:
        """The answers for each batch of rows in turn, worked out on every core."""
        column = np.array([self.columns.get(name, -1) for name in scans.ap_ids], dtype=np.int32)

        def answer(rows: slice) -> tuple[slice, Answers]:
            start = scans.start[rows.start : rows.stop + 1]
            readings, heard = slice(start[0], start[-1]), np.diff(start)
            # APs that the map lacks fall into a spare last column.
            rss = np.full((len(heard), len(self.columns) + 1), np.nan, dtype=np.float32)
            owner = np.repeat(np.arange(len(heard)), heard)
            rss[owner, column[scans.ap[readings]]] = scans.rss[readings]
            return rows, self.answer(np.ascontiguousarray(rss[:, :-1]), heard)

        size = min(self._batch_size, len(scans) // (2 * cores()) + 1)
        lows = range(0, len(scans), size)
        return in_threads(answer, (slice(low, min(low + size, len(scans))) for low in lows))

    def _needed(self, known: Floats, heard: Floats) -> Floats:
        """How many of the map's APs a scan must hear; more, if it mostly hears strangers."""
        usual = self._usually_heard
        return np.where(4 * known <= heard, min(usual / 3, 10), min(usual / 10, 2))
