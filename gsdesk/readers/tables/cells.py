"""Cutting text into cells with NumPy.

A survey table has millions of cells but few spellings. Each spelling is parsed once, so a table
full of "−67 dBm" is read as fast as a clean one, and every row keeps its line number.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gsdesk.model.arrays import Floats, Ints, Rows

_WORD = 8  # bytes compared at once
_LONGEST_PACKED = 8 * _WORD
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], dtype=np.uint64)
_QUOTE, _NEWLINE = b'"\n'


@dataclass(frozen=True, eq=False)
class Cells:
    """Some columns of a block. `codes` (rows, columns) indexes `spellings`, whose first is empty."""

    codes: Ints
    spellings: np.ndarray  # of bytes

    @cached_property
    def texts(self) -> list[str]:
        return [_unquote(cell) for cell in self.spellings.tolist()]

    def numbers(
        self, parse: Callable[[str], float], *, plain: bool = True
    ) -> tuple[Floats, dict[int, str]]:
        """Each spelling's value, and the cause for each that `parse` refuses. Empty is NaN.

        `plain` says that `parse` agrees with `float` wherever that gives a finite number.
        """
        values = np.full(len(self.spellings), np.nan)
        if plain and self.spellings.dtype != object and b"_" not in self.spellings.tobytes():
            with suppress(ValueError):
                values[1:] = self.spellings[1:].astype(float)
                if np.isfinite(values[1:]).all():
                    return values, {}
        faults = {}
        for code, text in enumerate(self.texts):
            try:
                values[code] = parse(text) if text else np.nan
            except ValueError as error:
                values[code], faults[code] = np.nan, str(error)
        return values, faults


@dataclass(frozen=True, eq=False)
class Block:
    """A few megabytes of rows. Cell `i` is `data[bounds[i] + 1 : bounds[i + 1]]`."""

    data: bytes
    bounds: Ints
    first: Ints  # (rows,) each row's first cell
    count: Ints  # (rows,) cells in each row
    line: Ints  # (rows,)
    unfinished: int | None = None  # the file's last line, if it has no line end
    elastic: int | None = None  # the column that takes in a row's surplus cells
    surplus: Ints | None = None  # (rows,)

    @classmethod
    def split(cls, text: str, separator: str, first_line: int) -> Block:
        finished = text.endswith("\n")
        data = (text if finished else text + "\n").encode(errors="replace") + bytes(_LONGEST_PACKED)
        signs = np.frombuffer(data, np.uint8)
        ends = np.flatnonzero((signs == ord(separator)) | (signs == _NEWLINE))
        is_newline = signs[ends] == _NEWLINE
        newlines = ends[is_newline]
        if _QUOTE in data:
            outside = np.searchsorted(_quote_marks(data, separator), ends) % 2 == 0
            ends, is_newline = ends[outside], is_newline[outside]
        bounds = np.concatenate([[-1], ends], dtype=np.int32 if len(data) < 2**31 else np.int64)
        stops = np.flatnonzero(is_newline) + 1
        first = np.concatenate([[0], stops[:-1]])
        line = first_line + np.searchsorted(newlines, bounds[first] + 1)
        block = cls(data, bounds, first, stops - first, line, None if finished else int(line[-1]))
        return block.take(
            bounds[stops] - bounds[first] > block.count
        )  # drop rows of bare separators

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> Block:
        """A block of cells that are already apart."""
        text = "".join("\x1f".join(map(_quote, row)) + "\n" for row in rows)
        block = cls.split(text or "\n", "\x1f", 0)
        return replace(block, line=np.asarray(lines, dtype=np.int64)[block.line])

    def __len__(self) -> int:
        return len(self.line)

    def take(self, rows: Rows) -> Block:
        surplus = None if self.surplus is None else self.surplus[rows]
        first, count, line = self.first[rows], self.count[rows], self.line[rows]
        return replace(self, first=first, count=count, line=line, surplus=surplus)

    def row(self, row: int) -> list[str]:
        edges = self.bounds[self.first[row] : self.first[row] + self.count[row] + 1].tolist()
        return [_unquote(self.data[a + 1 : b]) for a, b in zip(edges, edges[1:], strict=False)]

    def cells(self, columns: Sequence[int] | Ints) -> Cells:
        """The cells of some columns. Those past the end of a short row are empty."""
        wanted = np.asarray(columns, dtype=np.int64)
        low = self.first[:, None] + wanted
        high = low + 1
        if self.surplus is not None and self.elastic is not None:
            low = low + self.surplus[:, None] * (wanted > self.elastic)
            high = high + self.surplus[:, None] * (wanted >= self.elastic)
        start = self.bounds.take(low, mode="clip") + 1
        size = self.bounds.take(high, mode="clip") - start
        if low.size and self.count.min() <= wanted.max():
            size[wanted >= self.count[:, None]] = 0
        start, size = start.ravel(), size.ravel()
        filled = slice(None) if size.all() else np.flatnonzero(size > 0)
        found, spellings = self._distinct(start[filled], size[filled])
        codes = np.zeros(low.size, dtype=np.int32)
        codes[filled] = found + 1
        return Cells(codes.reshape(low.shape), np.concatenate([np.zeros(1, "S1"), spellings]))

    def _distinct(self, start: Ints, size: Ints) -> tuple[Ints, np.ndarray]:
        from pandas import factorize

        longest = int(size.max(initial=1))
        if longest > _LONGEST_PACKED:
            spans = zip(start.tolist(), (start + size).tolist(), strict=True)
            return factorize(np.array([self.data[a:b] for a, b in spans], dtype=object))
        at_any_byte = np.ndarray(len(self.data) - _WORD + 1, "<u8", self.data, strides=(1,))
        words = [
            at_any_byte[start + offset] & _MASKS.take(size - offset, mode="clip")
            for offset in range(0, longest, _WORD)
        ]
        if len(words) == 1:
            codes, distinct = factorize(words[0], size_hint=1024)
            return codes, distinct.astype("<u8").view("S8")
        codes, rows = group_rows(words)
        packed = np.column_stack([word[rows] for word in words]).astype("<u8")
        return codes, packed.view(f"S{_WORD * len(words)}").ravel()


def group_rows(columns: Sequence[np.ndarray]) -> tuple[Ints, Ints]:
    """Number the distinct rows of integer columns as they appear; and each one's first row."""
    from pandas import factorize

    is_new = np.zeros(len(columns[0]), dtype=bool)
    is_new[:1] = True
    for column in columns:
        is_new[1:] |= column[1:] != column[:-1]
    heads = np.flatnonzero(is_new)  # neighbours are often equal, and need no hashing
    codes = factorize(columns[0][heads], size_hint=1024)[0]
    for column in columns[1:]:
        more, distinct = factorize(column[heads], size_hint=1024)
        codes = factorize(codes * len(distinct) + more, size_hint=1024)[0]
    is_first = np.diff(np.maximum.accumulate(codes), prepend=-1) > 0
    return np.repeat(codes, np.diff(heads, append=len(is_new))), heads[is_first]


def _quote_marks(data: bytes, separator: str) -> Ints:
    """Where quoted cells open and close, in turn. A quote inside a bare cell is only a letter."""
    signs = np.frombuffer(data, np.uint8)
    marks = np.flatnonzero(signs == _QUOTE)
    edges = [ord(separator), _NEWLINE, _QUOTE, 0]
    if len(marks) % 2 == 0:
        beside = np.concatenate([signs[marks[::2] - 1], signs[marks[1::2] + 1]])
        if np.isin(beside, edges).all():
            return marks
    edge = re.escape(separator).encode() + b"\n"
    on_one_line = rb'(?:[^"\n]|"")*+'
    quoted = rb'(?<![^%s]) *"%s(?:\n%s){0,8}" *(?=[%s])' % (edge, on_one_line, on_one_line, edge)
    spans = [(match.start(), match.end() - 1) for match in re.finditer(quoted, data)]
    return np.array(spans, dtype=np.int64).ravel()


def _quote(cell: str) -> str:
    if cell.isprintable() and '"' not in cell:
        return cell
    return '"' + re.sub("[\n\r\x1f]+", " ", cell).replace('"', '""') + '"'


def _unquote(cell: bytes) -> str:
    text = cell.decode(errors="replace").strip().strip("\0")
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1].replace('""', '"').strip()
    if text.startswith("'") and text[1:2] in tuple("=+-@'\t\r"):
        return text[1:]  # the guard that keeps a spreadsheet from running a name as a formula
    return text
