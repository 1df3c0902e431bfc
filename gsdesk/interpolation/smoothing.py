"""Denoising a map at its own points."""

from dataclasses import replace

from gsdesk.interpolation.filling import fill_map
from gsdesk.model.progress import SILENT, Progress
from gsdesk.model.radio_map import RadioMap


def smooth(radio_map: RadioMap, *, progress: Progress = SILENT) -> RadioMap:
    """The map with the Gaussian process's mean and hearing in place of the measured ones."""
    filled = fill_map(radio_map, radio_map.xy, radio_map.floor, method="gp", progress=progress)
    return replace(radio_map, mean=filled.mean, hearing=filled.hearing)
