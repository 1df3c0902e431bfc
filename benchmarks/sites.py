"""The public surveys that the benchmarks run on."""

from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
