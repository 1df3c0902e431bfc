"""Where the site's frame lies on the Earth."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gsdesk.model.arrays import Floats
from gsdesk.model.geometry import Similarity


@dataclass(frozen=True)
class Georeference:
    """A local projection centred on (`longitude`, `latitude`), WGS84.

    `to_local` takes site metres to metres east and north of that centre.
    """

    longitude: float
    latitude: float
    to_local: Similarity = field(default_factory=Similarity)

    @classmethod
    def fit(cls, xy: ArrayLike, lon_lat: ArrayLike) -> Georeference:
        """From two or more site positions whose [longitude, latitude] is known."""
        longitude, latitude = np.asarray(lon_lat, dtype=float)[0].tolist()
        local = cls(longitude, latitude).to_site(lon_lat)
        return cls(longitude, latitude, Similarity.fit(xy, local))

    def to_site(self, lon_lat: ArrayLike) -> Floats:
        """Site metres of [longitude, latitude] rows; a NaN row stays NaN."""
        return self.to_local.inverse().apply(self._project(lon_lat, inverse=False))

    def to_degrees(self, xy: ArrayLike) -> Floats:
        """[longitude, latitude] rows of site positions."""
        return self._project(self.to_local.apply(xy), inverse=True)

    def _project(self, rows: ArrayLike, inverse: bool) -> Floats:
        import pyproj

        projection: Any = pyproj.Proj(
            proj="aeqd", lon_0=self.longitude, lat_0=self.latitude, ellps="WGS84"
        )
        first, second = np.asarray(rows, dtype=float).reshape(-1, 2).T
        result = np.column_stack(projection(first.tolist(), second.tolist(), inverse=inverse))
        return np.where(np.isfinite(result), result, np.nan)
