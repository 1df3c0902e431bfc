"""Grids, the choice of points to survey, and the walking route."""
