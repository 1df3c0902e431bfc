"""The result of replaying scans through a localization method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from gsdesk.model.arrays import Flags, Floats, Ints, Rows, Texts
from gsdesk.model.radio_map import Setting

OK = "ok"


@dataclass(frozen=True, eq=False)
class Fixes:
    """One row a scan, whether or not it got a fix."""

    scan: Ints  # `Scans.id`
    xy: Floats  # (n, 2); NaN where there is no fix
    floor: Texts  # "" where there is no fix
    radius90: Floats  # metres
    status: Texts  # OK, or why there is no fix
    outliers: Texts  # the APs judged faulty, separated by "|"
    offset: Floats  # dB that the device was judged to read above the map; NaN if not estimated
    seconds: Floats  # time taken

    @classmethod
    def join(cls, parts: Sequence[Fixes]) -> Fixes:
        """One or more batches, end to end."""
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.scan)

    @property
    def ok(self) -> Flags:
        return self.status == OK

    def take(self, rows: Rows) -> Fixes:
        return Fixes(*(getattr(self, f.name)[rows] for f in fields(self)))


@dataclass(frozen=True, eq=False)
class Run:
    """A replay kept in the project."""

    name: str
    map_name: str
    method: str
    settings: dict[str, Setting]
    tracked: bool
    fixes: Fixes
    radius_source: str  # what `radius90` was calibrated on
    inputs_digest: str  # of the map and the scans, to tell when the run is out of date
