"""Values at points, as a picture. The window and the exported figures share it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gsdesk.interpolation.spacing import neighbour_gaps, spacing_of
from gsdesk.model.arrays import Floats, Ints

Extent = tuple[float, float, float, float]  # left, right, bottom, top, in metres

_LONE_SPACING = 2.0  # metres
_CELLS_A_STEP = 8
_MAX_CELLS = 600_000
_COVER = 0.75  # of the spacing: just past the corner of a square grid's cell


@dataclass(frozen=True, eq=False)
class Raster:
    """Which point each pixel shows. Row 0 is the lowest y. Laid once, it paints any values."""

    point: Ints  # (rows, columns); -1 where no point is near
    extent: Extent

    @classmethod
    def over(cls, xy: Floats) -> Raster:
        """Give each pixel to its nearest point, out to a little over half the points' spacing."""
        if not len(xy):
            return cls(np.full((1, 1), -1), (0.0, 1.0, 0.0, 1.0))
        spacing = spacing_of(xy) or _LONE_SPACING
        size = np.ptp(xy, axis=0) + 2 * spacing
        cell = max(spacing / _CELLS_A_STEP, np.sqrt(size.prod() / _MAX_CELLS), size.max() / 4096)
        radius = max(_COVER * max(spacing, _loose_spacing(xy)), cell)
        margin = np.ceil(radius / cell) * cell
        low = xy.min(axis=0) - margin
        columns, rows = np.ceil((np.ptp(xy, axis=0) + 2 * margin) / cell - 1e-6).astype(int)
        x, y = np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5)
        point = _nearest_within(xy, low + cell * np.column_stack([x.ravel(), y.ravel()]), radius)
        extent = (low[0], low[0] + columns * cell, low[1], low[1] + rows * cell)
        return cls(point.reshape(rows, columns), tuple(map(float, extent)))  # type: ignore[arg-type]

    def paint(self, values: Floats) -> Floats:
        """The picture of one value a point, with NaN where no point is near."""
        return np.append(values, np.nan).astype(np.float32)[self.point]

    def point_at(self, x: float, y: float) -> int | None:
        """The point that the picture shows at a position."""
        left, right, bottom, top = self.extent
        rows, columns = self.point.shape
        if not (left <= x < right and bottom <= y < top):
            return None
        row = min(int((y - bottom) / (top - bottom) * rows), rows - 1)
        column = min(int((x - left) / (right - left) * columns), columns - 1)
        return None if self.point[row, column] < 0 else int(self.point[row, column])


def rasterize(xy: Floats, values: Floats) -> tuple[Floats, Extent]:
    """One floor's values as a grid whose row 0 is the lowest y, with NaN for unknown."""
    raster = Raster.over(xy)
    return raster.paint(values), raster.extent


def _loose_spacing(xy: Floats) -> float:
    """The distance to the second neighbour: on a grid the spacing, among scattered points more."""
    gaps = neighbour_gaps(xy, 2)
    return float(np.median(gaps)) if len(gaps) > 4 else 0.0


def _nearest_within(xy: Floats, pixels: Floats, radius: float) -> Ints:
    from scipy.spatial import cKDTree

    _, point = cKDTree(xy).query(pixels, distance_upper_bound=radius)
    return np.where(point < len(xy), point, -1).astype(np.int32)
