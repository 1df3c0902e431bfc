"""Reference points: the places that the engineer plans to stand at, or to fill."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from gsdesk.model.arrays import Flags, Floats, Rows, Texts, repeated, texts
from gsdesk.model.floors import DEFAULT_FLOOR
from gsdesk.model.roles import SURVEY


@dataclass(frozen=True, eq=False)
class Points:
    """One row a point. The rows to visit are in walking order."""

    name: Texts
    xy: Floats  # (n, 2)
    floor: Texts
    role: Texts
    visit: Flags  # false where the point is left for interpolation to fill
    skipped: Flags  # meant to be visited, but given up on site

    @classmethod
    def at(
        cls,
        xy: ArrayLike = (),
        floor: str | Iterable[str] = DEFAULT_FLOOR,
        names: Iterable[str] | None = None,
        role: str = SURVEY,
    ) -> Points:
        """Points to visit, numbered from 1 unless `names` are given."""
        positions = np.asarray(xy, dtype=float).reshape(-1, 2)
        count = len(positions)
        return cls(
            name=texts(map(str, range(1, count + 1)) if names is None else names),
            xy=positions,
            floor=repeated(floor, count) if isinstance(floor, str) else texts(floor),
            role=repeated(role, count),
            visit=np.ones(count, dtype=bool),
            skipped=np.zeros(count, dtype=bool),
        )

    @classmethod
    def join(cls, parts: Iterable[Points]) -> Points:
        every = [cls.at(), *parts]
        return cls(*(np.concatenate([getattr(p, f.name) for p in every]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.xy)

    def take(self, rows: Rows) -> Points:
        return Points(*(getattr(self, f.name)[rows] for f in fields(self)))
