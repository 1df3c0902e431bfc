"""Checked access to parsed JSON, whose shape is never taken on trust."""

from typing import Any, TypeVar

T = TypeVar("T", dict, list)


def expect(value: object, kind: type[T], what: str) -> T:
    if not isinstance(value, kind):
        raise ValueError(f"{what} is not a JSON {'object' if kind is dict else 'array'}")
    return value


def field(record: dict[str, Any], key: str) -> Any:
    if record.get(key) is None:
        raise ValueError(f"'{key}' is missing")
    return record[key]


def text(value: object) -> str:
    """A label. JSON can spell half of a surrogate pair, which no file or screen can take."""
    return "" if value is None else str(value).encode("utf-8", "replace").decode()
