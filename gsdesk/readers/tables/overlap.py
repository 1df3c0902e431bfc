"""Keeping a second core busy while a table is read. NumPy releases the GIL."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def overlapped(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map(work, items)`, with each item worked on while the caller uses the result before it."""
    pending: Future[Result] | None = None
    for item in items:
        # A thread for each item, so that none is left waiting if the caller stops early.
        worker = ThreadPoolExecutor(1)
        ready, pending = pending, worker.submit(work, item)
        worker.shutdown(wait=False)
        if ready is not None:
            yield ready.result()
    if pending is not None:
        yield pending.result()
