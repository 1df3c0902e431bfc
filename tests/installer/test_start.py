import importlib
import os
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="stands in for a Debian machine")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """The installer's modules, on a machine where commands are recorded and not run."""
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "installer")
    environment, start = map(importlib.import_module, ("environment", "start"))
    python = tmp_path / "python"
    commands = []

    def call(command, **_):
        commands.append(" ".join(command))
        python.touch()
        return 0

    monkeypatch.setattr(environment, "VENV", tmp_path)
    monkeypatch.setattr(environment, "PYTHON", python)
    monkeypatch.setattr("subprocess.call", call)
    monkeypatch.setattr("shutil.which", lambda name: f"/usr/bin/{name}")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)

    def run(*arguments, display="", missing="", user=1000):
        commands.clear()
        monkeypatch.setenv("DISPLAY", display)
        monkeypatch.setattr(os, "geteuid", lambda: user)
        monkeypatch.setattr(environment, "_loads", lambda library: library != missing)
        monkeypatch.setattr(sys, "argv", ["start.py", *arguments])
        return start.main(), list(commands)

    return run


def test_a_second_start_installs_nothing(machine):
    _, first = machine(display=":0")
    assert any("pip install" in command for command in first)
    for arguments, expected in (([], "-m gsdesk --example"), (["--test"], "-m pytest")):
        _, [only] = machine(*arguments, display=":0")
        assert expected in only


def test_with_no_display_it_runs_the_demo_and_says_so(machine, capsys):
    assert machine()[1][-1].endswith("-m gsdesk demo")
    assert "no display" in capsys.readouterr().err


def test_a_user_is_given_the_command_for_a_missing_library(machine, capsys):
    assert machine(display=":0", missing="libxcb-cursor.so.0") == (1, [])
    assert "sudo apt-get install -y libxcb-cursor0" in capsys.readouterr().err


def test_root_has_a_missing_library_installed(machine):
    status, commands = machine("--test", missing="libEGL.so.1", user=0)
    assert status == 0
    assert any(c.startswith("apt-get install") and "libegl1" in c for c in commands)
