"""How a project is shown, in the window and in exported pictures alike."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Display:
    unit: str = "m"  # or "ft"
    # The scale is fixed, so that one strong point cannot move it.
    low_dbm: float = -95.0
    high_dbm: float = -30.0
    overlay_opacity: float = 0.7
    reverse_scale: bool = False
