"""Telling a new scan from a list that a phone repeats out of its cache."""

import numpy as np

from gsdesk.model.arrays import Flags, Ints
from gsdesk.model.scans import Scans, Source

_SCANS_AT_ONCE = 10_000
CLOCK_SLACK = 0.05  # seconds


def cached_repeats(scans: Scans, sources: tuple[Source, ...]) -> Flags:
    """The scans of phone logs that only repeat the one before. A table's rows never count."""
    logs = frozenset(source.key for source in sources if source.phone_log)

    def find() -> Flags:
        in_log = np.fromiter(map(logs.__contains__, scans.source), dtype=bool, count=len(scans))
        return in_log & repeats(scans) if in_log.any() else in_log

    return scans.derived("cached repeats", logs, find)


def repeats(scans: Scans) -> Flags:
    """The scans with the very readings of the one before, from the same file and device.

    Where a log says when each AP was heard, a list that was heard anew is no repeat. Nor is a
    scan that hears nothing.
    """
    return scans.derived("repeats", None, lambda: _find_repeats(scans))


def _find_repeats(scans: Scans) -> Flags:
    counts, signature = scans.counts, _signatures(scans)
    heard = counts > 0
    last_heard = scans.time.copy()
    if heard.any():
        last_heard[heard] -= np.fmin.reduceat(scans.age, scans.start[:-1][heard])
    same = heard.copy()
    same[:1] = False
    for column in (signature, counts, scans.source, scans.device, scans.role):
        same[1:] &= column[1:] == column[:-1]
    same[1:] &= ~(np.diff(last_heard) > CLOCK_SLACK)
    return same


def _signatures(scans: Scans) -> Ints:
    """A 64-bit hash of each scan's readings, whatever their order."""
    signature = np.zeros(len(scans), dtype=np.uint64)
    for low in range(0, len(scans), _SCANS_AT_ONCE):
        start = scans.start[low : low + _SCANS_AT_ONCE + 1]
        span = slice(start[0], start[-1])
        mixed = scans.ap[span].astype(np.uint64) << np.uint64(32)
        mixed |= scans.rss[span].astype(np.float32, copy=False).view(np.uint32)
        for _ in range(2):
            mixed *= np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(31)
        heard = np.flatnonzero(np.diff(start))
        signature[low + heard] = np.add.reduceat(mixed, start[heard] - start[0])
    return signature
