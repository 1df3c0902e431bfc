"""Figures as files."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import matplotlib
from matplotlib.figure import Figure

DPI = 200

# With no date and fixed ids, the same figure gives the same bytes.
METADATA = {
    "png": {"Software": "gsdesk"},
    "svg": {"Creator": "gsdesk", "Date": None},
    "pdf": {"Creator": "gsdesk", "CreationDate": None},
}
_SETTINGS: dict[Any, Any] = {
    "svg.hashsalt": "gsdesk",
    "svg.fonttype": "path",
    "svg.image_inline": True,
    "savefig.bbox": None,
    "image.composite_image": False,
}
_DRAWING = threading.RLock()  # matplotlib's settings and font caches are shared by all threads


def save_figure(
    figure: Figure, out: str | os.PathLike[str] | IO[bytes], kind: str = "png", *, dpi: float = DPI
) -> None:
    """Write a figure as "png", "svg" or "pdf". Any thread may call it."""
    with _DRAWING, matplotlib.rc_context(_SETTINGS):
        figure.savefig(out, format=kind, dpi=dpi, metadata=METADATA[kind], facecolor="white")


@contextmanager
def pdf_pages(out: IO[bytes], *, dpi: float = DPI) -> Iterator[Callable[[Figure], None]]:
    """Yield a function that adds a figure to `out` as its next page."""
    from matplotlib.backends.backend_pdf import PdfPages

    with _DRAWING, matplotlib.rc_context(_SETTINGS), PdfPages(out, metadata=METADATA["pdf"]) as pdf:
        yield lambda figure: pdf.savefig(figure, dpi=dpi, facecolor="white")
