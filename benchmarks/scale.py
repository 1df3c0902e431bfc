"""The whole job on a simulated site of the usual size and of ten times that; and refusals."""

import argparse
import os
import resource
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from dataclasses import dataclass
from pathlib import Path

from benchmarks.simulated import write_site

_MEMORY_CAP = 2 * 1024**3
_JOB = {
    "import": "import site.gsdesk survey.csv",
    "import tests": "import site.gsdesk test.csv --role test",
    "info": "info site.gsdesk",
    "interpolate": "interpolate site.gsdesk --name fine --spacing 2",
    "locate": "locate site.gsdesk --map fine --out fixes.csv",
    "export": "export site.gsdesk fine.csv --map fine",
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    status: int
    message: str


def measure(command: str, folder: Path, capped: bool = False) -> Cost:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_CAP, _MEMORY_CAP))

    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "gsdesk", *command.split()],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=cap if capped else None,
    ) as process:
        message = process.stderr.read().strip()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    return Cost(seconds, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status), message)


def whole_job(points: int, floors: int | None) -> dict[str, Cost]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_site(folder, points, floors)
        size = (folder / "survey.csv").stat().st_size / 1e6
        print(f"{points:,} points, {20 * points:,} scans, {points // 2:,} APs, a {size:.0f} MB log")
        costs = {step: measure(command, folder) for step, command in _JOB.items()}
    for step, cost in costs.items():
        failure = f"  FAILED: {cost.message}" if cost.status else ""
        print(f"  {step:13} {cost.seconds:6.1f} s {cost.megabytes:6.0f} MB{failure}", flush=True)
    return costs


def _write_oversized(folder: Path) -> dict[str, str]:
    (folder / "small.csv").write_text("x,y,a\n0,0,-50\n90,0,-60\n0,90,-70\n90,90,-80\n")
    measure("import small.gsdesk small.csv", folder)
    names = ",".join(f"AP{n}" for n in range(50_001))
    (folder / "aps.csv").write_text(f"x,y,{names}\n0,0{',-50' * 50_001}\n")
    (folder / "deep.json").write_text("[" * 100_000 + "]" * 100_000)
    with (folder / "huge.csv").open("wb") as sparse:
        sparse.truncate(5 * 1024**3)
    header = b"IHDR" + struct.pack(">IIBBBBB", 20_000, 20_000, 8, 0, 0, 0, 0)
    chunks = [
        struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c))
        for c in (header, b"IDAT", b"IEND")
    ]
    (folder / "huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunks))
    member = zlib.compress(b"x,y,a\n" + b"0,0,-50\n" * 8 * 1024**2, wbits=31)
    (folder / "packed.csv.gz").write_bytes(member * 80)
    return {
        "50,001 APs": "import new.gsdesk aps.csv",
        "JSON 100,000 deep": "import new.gsdesk deep.json",
        "a 5 GB log": "import new.gsdesk huge.csv",
        "5 GB when unpacked": "import new.gsdesk packed.csv.gz",
        "a 400-megapixel plan": "plan new.gsdesk --plan huge.png --scale 0.01 --spacing 2",
        "a 1 mm grid": "interpolate small.gsdesk --name fine --spacing 0.001",
    }


def refusals() -> None:
    print("Past the limits, under a 2 GB cap on memory")
    with tempfile.TemporaryDirectory() as name:
        for what, command in _write_oversized(Path(name)).items():
            cost = measure(command, Path(name), capped=True)
            print(f"  {what:21} {cost.seconds:4.1f} s {cost.megabytes:4.0f} MB  {cost.message}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floors", type=int, help="floors of the large site (default 10)")
    floors = parser.parse_args().floors
    print("Warming the kernel cache")
    whole_job(200, None)
    usual, large = whole_job(1_000, None), whole_job(10_000, floors)
    ratio = sum(c.seconds for c in large.values()) / sum(c.seconds for c in usual.values())
    peak = max(cost.megabytes for cost in large.values())
    print(f"Ten times the size takes {ratio:.1f} times the time, and at most {peak:.0f} MB")
    refusals()


if __name__ == "__main__":
    main()
