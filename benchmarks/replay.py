"""A replay in the window against `gsdesk locate`, and the longest stall of the event loop.

Run it as `python -m benchmarks.replay [SITE]`. It needs no display. Each measurement has a fresh
process, so both sides pay for loading the engine; neither is charged for starting Python.
"""

import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median

ROUNDS = 3
BEAT_MS = 10  # a gap includes this, and a faster beat would itself slow the run
PLAY_SECONDS = 4
PLAY_SPEED = 25.0  # scans a second


def time_command(path: str) -> dict[str, float]:
    from gsdesk.cli.main import run

    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        assert run(["locate", path]) == 0
    return {"seconds": time.perf_counter() - start}


def watch(is_done: Callable[[], object], begin: Callable[[], object]) -> dict[str, float]:
    """The seconds until `is_done`, and the longest gap between beats of a timer meanwhile.

    "work" is the most processor time that the window's thread used in one gap. Other programs
    lengthen the gaps, and leave that much as it is.
    """
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, beats = QEventLoop(), [(time.perf_counter(), time.thread_time())]

    def beat() -> None:
        beats.append((time.perf_counter(), time.thread_time()))
        if is_done():
            loop.quit()

    timer = QTimer(interval=BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    begin()
    timer.start()
    loop.exec()
    timer.stop()
    stall, work = (max(b - a for a, b in pairwise(clock)) for clock in zip(*beats, strict=True))
    return {"seconds": beats[-1][0] - beats[0][0], "stall": stall, "work": work}


def time_window(path: str) -> dict[str, float]:
    """From the click on Run until every figure is on show; then some playing, floor to floor."""
    from gsdesk.ui.application import collect_garbage_here, start_application
    from gsdesk.ui.window import Window

    start_application()
    window = Window()
    collect_garbage_here(window)
    window.resize(1366, 768)
    window.show()
    workspace = window.workspace
    watch(lambda: window.has_project, lambda: window.documents.open(Path(path)))
    step = window.show_step("localize")
    shown = time.perf_counter()
    watch(lambda: time.perf_counter() > shown + 0.2, lambda: None)

    def has_ended() -> bool:
        assert window.banner.level != "error", window.banner.text.text()
        return bool(workspace.project.runs) and not workspace.busy

    running = watch(has_ended, step.run_button.click)
    assert step.analyst.review.accuracy.scans == step.player.total

    step.tabs.setCurrentWidget(step.why)
    step.transport.speed.select(PLAY_SPEED)
    end = time.perf_counter() + PLAY_SECONDS
    playing = watch(lambda: time.perf_counter() > end, step.tool_actions["play"].trigger)
    workspace.history.setClean()
    window.close()
    return running | {f"play {name}": value for name, value in playing.items()}


def measure(side: str, path: Path) -> dict[str, float]:
    folders = {name: str(path.parent) for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME")}
    environment = {"QT_QPA_PLATFORM": "offscreen"} | os.environ | folders
    line = [sys.executable, "-m", "benchmarks.replay", f"--{side}", str(path)]
    return json.loads(subprocess.check_output(line, env=environment))


def main(site: str) -> None:
    from benchmarks.sites import credit, load
    from gsdesk.storage.project_file import save_project

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"{site}.gsdesk"
        save_project(load(site), path)
        measure("command", path)  # compiles the kernels, if they are not on disk yet
        pairs = [(measure("command", path), measure("window", path)) for _ in range(ROUNDS)]
    command, window = (
        median(side["seconds"] for side in sides) for sides in zip(*pairs, strict=True)
    )
    print(f"{site}, {len(load(site).scans('test')):,} test scans, mgs; {ROUNDS} rounds")
    print(f"gsdesk locate {command:.2f} s, the window {window:.2f} s")
    print(f"Window over command line: {window / command:.2f} (target: at most 1.5)")
    for phase, what in (("", "running to the end"), ("play ", "playing")):
        stall, work = (max(1000 * s[phase + key] for _, s in pairs) for key in ("stall", "work"))
        print(f"Longest stall while {what}: {stall:.0f} ms (target: 100); own work {work:.0f} ms")
    print(credit(site))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--command", project]:
            print(json.dumps(time_command(project)))
        case ["--window", project]:
            print(json.dumps(time_window(project)))
        case arguments:
            main(arguments[0] if arguments else "tut3")
