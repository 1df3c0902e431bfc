"""The rules that turn raw scans into the scans that maps and replays use."""

from dataclasses import dataclass

from gsdesk.model.scans import Scans, Source


@dataclass(frozen=True)
class Cleaning:
    """Raw scans are never altered, so changing a rule back restores what it removed."""

    max_age: float | None = 10.0  # seconds; older readings are stale
    gather: float = 2.0  # metres; the side of the cells that gather a walk into map points


def clean(scans: Scans, sources: tuple[Source, ...], rules: Cleaning) -> Scans:
    """The scans that `rules` leave, in import order and with their raw ids."""
    if rules.max_age is not None:
        scans = scans.keep_readings(~(scans.age > rules.max_age))
    return scans
