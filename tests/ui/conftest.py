import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings

from gsdesk.ui.application import start_application
from gsdesk.ui.window import Window
from tests.ui.driver import Driver


@pytest.fixture
def window(qtbot, tmp_path):
    """The real window, on its welcome page. The test fails if it leaves a thread behind."""
    app = start_application()
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "qt"))
    threads = set(threading.enumerate())
    gc.disable()  # as in the application: a worker must not be the one to free a widget
    shown = Window()
    shown.resize(1366, 768)
    with qtbot.waitExposed(shown):
        shown.show()
    yield shown
    shown.workspace.history.setClean()
    shown.close()
    left = set(threading.enumerate()) - threads
    shown.deleteLater()
    app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()
    assert not left


@pytest.fixture
def user(window, qtbot, monkeypatch):
    return Driver(window, qtbot, monkeypatch)
