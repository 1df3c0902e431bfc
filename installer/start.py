"""Set gsdesk up, and open it on the example site. Needs only Python 3.11 or later."""

import argparse
import os
import subprocess
import sys

from environment import PYTHON, ROOT, ensure_environment, ensure_qt_libraries, say

OLDEST_PYTHON = (3, 11)
_EVERY_CORE = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]


def has_display() -> bool:
    on_screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or bool(on_screen)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--test", action="store_true", help="run the tests; more goes to pytest")
    parser.add_argument(
        "--setup", nargs="*", metavar="EXTRA", help="only install, with these extras"
    )
    options, rest = parser.parse_known_args()
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"gsdesk needs Python 3.11 or later, and this is {sys.version.split()[0]}.")

    needs_window = not options.test and options.setup is None and has_display()
    qt_loads = ensure_qt_libraries(x11=needs_window)
    if not qt_loads and (needs_window or options.test):
        return 1
    # The tests' tools are small, and with them here a later --test needs no network.
    ensure_environment(["test", *(options.setup or [])])
    if options.setup is not None:
        return 0
    if options.test:
        return subprocess.call([str(PYTHON), "-m", "pytest", *_EVERY_CORE, *rest], cwd=ROOT)
    if not rest and not needs_window:
        say("There is no display, so this runs 'gsdesk demo' in place of the window.")
        rest = ["demo"]
    return subprocess.call([str(PYTHON), "-m", "gsdesk", *(rest or ["--example"])])


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
