"""Build the stand-alone application for this system, in dist/."""

import shutil
import subprocess
import sys

from environment import (
    PYTHON,
    ROOT,
    ensure_environment,
    ensure_qt_libraries,
    install_system_packages,
    say,
)


def main() -> int:
    # PyInstaller copies the system libraries that Qt links to, and finds them with objdump.
    if not ensure_qt_libraries(x11=True):
        return 1
    if (
        sys.platform == "linux"
        and not shutil.which("objdump")
        and not install_system_packages(["binutils"])
    ):
        return 1
    ensure_environment(["app"])
    build = [str(PYTHON), "-m", "PyInstaller", "--noconfirm", "--log-level=WARN"]
    if subprocess.call([*build, "installer/gsdesk.spec"], cwd=ROOT):
        return 1

    app = ROOT / "dist" / "gsdesk"
    if sys.platform == "linux":
        shutil.copytree(ROOT / "installer" / "linux", app, dirs_exist_ok=True)
        shutil.copy(ROOT / "resources" / "icon.svg", app / "gsdesk.svg")
    size = sum(f.stat().st_size for f in app.rglob("*") if f.is_file() and not f.is_symlink())
    say(f"Built {app} ({size / 1e6:.0f} MB).")
    return 0


if __name__ == "__main__":
    sys.exit(main())
