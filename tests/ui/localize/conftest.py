import threading

import pytest

from gsdesk.localization.locator import Locator
from gsdesk.model.runs import Fixes
from tests.evaluation.hall import project_of, survey, walk


@pytest.fixture
def site():
    """Two floors, with 12 test scans on each."""
    upstairs = {"floor": "1", "device": "<b>Phone</b>", "walk": "b"}
    return project_of(survey(), walk(12, device="Tablet", walk="a"), walk(12, 3, **upstairs))


@pytest.fixture
def step(user, site):
    shown = user.open(site, "localize")
    shown.setup.method.select("wknn")
    return shown


class Gate:
    """Holds every replay after its first five fixes, until it is opened or the run is dropped."""

    def __init__(self):
        self.opened = threading.Event()
        self.failure = None

    def batches(self, fixes, progress):
        yield fixes.take(slice(5))
        while not self.opened.wait(0.002):
            progress(0.5)
        if self.failure:
            raise self.failure
        yield fixes.take(slice(5, None))


@pytest.fixture
def gate(monkeypatch):
    held, locate = Gate(), Locator.locate_batches
    monkeypatch.setattr(
        Locator,
        "locate_batches",
        lambda self, scans, progress: held.batches(Fixes.join(list(locate(self, scans))), progress),
    )
    return held
