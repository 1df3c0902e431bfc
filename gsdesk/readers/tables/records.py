"""JSON and JSON Lines, flattened into a table.

A record's nested objects become columns. Readings held in a list, or in an object keyed by AP,
become one row each.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from gsdesk.model.errors import InputError
from gsdesk.model.limits import MAX_APS, refuse_over
from gsdesk.readers.base import Notes
from gsdesk.readers.document import Document, parse_json
from gsdesk.readers.tables.names import AP, IGNORE, meaning, name_key
from gsdesk.readers.tables.table import NotScans, Table, blocks_of

Row = dict[str, Any]

RECORD = "record number"  # the column that keeps a record's readings together
_READINGS = re.compile(
    r"(wifi|wlan)?(rssi?s?|aps|readings|signals?|levels|fingerprint|scan)?(dbm)?"
)
_PREAMBLE = re.compile(r"\s*(?:(?://|```).*\n\s*)*")
_LOOSE = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")|//.*|```.*|,(?=\s*[\]}])')


def is_json(document: Document) -> bool:
    return bool(re.match(_PREAMBLE.pattern + r'(\{\s*["}/]|\[\s*[\[{\]/])', document.head))


def open_records(document: Document, notes: Notes) -> Table:
    columns: dict[str, int] = {}

    def rows() -> Iterator[tuple[int, list[str]]]:
        for line, row in _rows(_records(document, notes)):
            if not columns.keys() >= row.keys():
                columns.update({name: columns.get(name, -1) for name in row})
                refuse_over(len(columns), 2 * MAX_APS, "keys", "Split the site", document.name)
            yield line, ["" if (v := row.get(name)) is None else str(v) for name in columns]

    blocks = blocks_of(rows())
    if not blocks and notes.bad_lines:
        raise notes.bad_lines[0]
    if not blocks:
        raise NotScans("The JSON holds no records", "Export it again", document.name, 1)
    return Table(document.name, list(columns), None, blocks[0], iter(blocks[1:]))


def _records(document: Document, notes: Notes) -> Iterator[tuple[int, Any]]:
    """Each record, with the line on which it starts."""
    lines = [line for line in document.head_lines if not line.startswith(("//", "```"))][:3]
    whole = [line.startswith("{") and line.rstrip(", ").endswith("}") for line in lines]
    if (
        lines
        and lines[0].startswith("{")
        and ((whole[0] and len(lines) > 1) or whole[1:] == [True] * 2)
    ):
        for number, line in document.lines():
            try:
                if not line.startswith(("//", "```")):
                    yield number, _parse(line.rstrip(", "))
            except ValueError as error:
                if number == document.unfinished_line:
                    notes.cut_off(number)
                else:
                    notes.bad_line(number, str(error))
        return
    text = document.text
    try:
        content = _parse(text)
    except ValueError as error:
        line = getattr(error.__cause__, "lineno", 1)
        raise InputError(str(error), "Correct it or export it again", document.name, line) from None
    starts = _object_lines(text, content)
    del text
    records = list(_unwrap(content, {}))
    for number, (record, inherited) in enumerate(records):
        if number % 1000 == 0:
            document.progress(number / len(records))
        yield starts.get(id(record), 1), inherited | record


def _parse(text: str) -> Any:
    try:
        return parse_json(text)
    except ValueError:  # perhaps only for a comment or a comma after the last item
        return parse_json(_LOOSE.sub(lambda match: match[1] or "", text))


def _object_lines(text: str, content: Any) -> dict[int, int]:
    """The line of each object in `content`, by its id: they open in the order of a walk."""
    if "\n" not in text.strip():
        return {}
    marks = re.sub(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[^{\n"]+', "", text)
    lines = (number for number, line in enumerate(marks.split("\n"), 1) for _ in line)
    found, stack = {}, [content]
    while stack:
        value = stack.pop()
        if isinstance(value, dict):
            found[id(value)] = next(lines, 1)
            value = list(value.values())
        stack += [item for item in reversed(value) if isinstance(item, dict | list)]
    return found


def _unwrap(value: Any, inherited: Row) -> Iterator[tuple[Row, Row]]:
    """The records of a document, each with the fields that the objects around it give."""
    if isinstance(value, list):
        if value and all(isinstance(item, list) for item in value):
            if value[0] and all(isinstance(name, str) for name in value[0]):
                value = [dict(zip(value[0], row, strict=False)) for row in value[1:]]
        for item in value:
            yield from _unwrap(item, inherited)
        return
    if not isinstance(value, dict):
        return
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        yield from _unwrap([list(map(str, value["columns"])), *value["data"]], inherited)
        return
    fields, readings = _flatten(value)
    inner = [item for item in value.values() if isinstance(item, list) and _holds_objects(item)]
    if inner and (readings is None or (len(readings) > 0 and _is_located(readings[0]))):
        known = {k: v for k, v in fields.items() if meaning(k).kind not in ("", AP, IGNORE)}
        records = max(inner, key=lambda items: (_has_levels(items), len(items)))
        yield from _unwrap(records, inherited | known)
    elif not fields.keys() & value.keys() and not readings and (keyed := _keyed(value)):
        for name, item in keyed:
            yield from _unwrap(item, inherited | ({"point": name} if name else {}))
    else:
        yield value, inherited


def _keyed(value: Row) -> list[tuple[str, Any]]:
    """The members of an object that only wraps records, or names them by point."""
    members = [(k, v) for k, v in value.items() if isinstance(v, dict) and _has_levels(v)]
    return members if len(members) > 1 else [("", item) for _, item in members]


def _holds_objects(items: list[Any]) -> bool:
    return bool(items) and isinstance(items[0], dict | list)


def _has_levels(value: Any) -> bool:
    if isinstance(value, dict):
        return any(meaning(k).kind in (AP, "rssi") or _has_levels(v) for k, v in value.items())
    return isinstance(value, list) and any(map(_has_levels, value[:20]))


def _is_located(reading: Row) -> bool:
    return any(meaning(name).kind in ("x", "point", "scan") for name in reading)


def _rows(records: Iterable[tuple[int, Any]]) -> Iterator[tuple[int, Row]]:
    number = 0
    for line, outer in records:
        for record, inherited in _unwrap(outer, {}):
            fields, readings = _flatten(inherited | record)
            if readings is None:
                yield line, fields
                continue
            number += 1
            fields[RECORD] = number
            for reading in readings or [{}]:
                yield line, reading | fields


def _flatten(record: Row, prefix: str = "") -> tuple[Row, list[Row] | None]:
    """A record's own fields, and its readings if they are nested."""
    fields: Row = {}
    readings = None
    for name, value in record.items():
        if not isinstance(value, dict | list):
            plain = not prefix or meaning(name).kind not in ("", AP, IGNORE)
            fields[name if plain else f"{prefix} {name}"] = value
        elif (found := _readings(name, value)) is not None:
            readings = list(chain(readings or [], found))
        elif isinstance(value, dict):
            more, found = _flatten(value, name)
            fields = more | fields
            readings = readings if found is None else list(chain(readings or [], found))
        elif len(value) in (2, 3) and name_key(name) in (
            "xy",
            "pos",
            "position",
            "location",
            "coordinates",
        ):
            fields["x"], fields["y"] = value[:2]
    return fields, readings


def _readings(name: str, value: list[Any] | Row) -> list[Row] | None:
    if meaning(name).kind == IGNORE or name_key(name) in ("ble", "bluetooth", "cell", "cells"):
        return None
    named = bool(_READINGS.fullmatch(name_key(name)))
    if not value:
        return [] if named else None
    if isinstance(value, list):
        if named and all(isinstance(item, list) and len(item) == 2 for item in value):
            return [{"bssid": ap, "rssi": level} for ap, level in value]
        items = [item for item in value if isinstance(item, dict)]
        kinds = {meaning(key).kind for item in items[:3] for key in item}
        if ("bssid" in kinds and kinds & {"rssi", "floor"}) or {"rssi", "ssid"} <= kinds:
            return [
                {k: v for k, v in item.items() if not isinstance(v, dict | list)} for item in items
            ]
        return None
    kinds = {meaning(key).kind for key in value}
    if not (kinds - {"", IGNORE} == {AP} or (named and not kinds & {"bssid", "rssi", "x"})):
        return None
    if any(isinstance(item, list) for item in value.values()):
        return None
    return [
        {"bssid": ap} | (_flatten(item)[0] if isinstance(item, dict) else {"rssi": item})
        for ap, item in value.items()
    ]
