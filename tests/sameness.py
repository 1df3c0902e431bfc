"""Deep equality for the model, whose parts compare by identity."""

from dataclasses import fields, is_dataclass

import numpy as np


def assert_same(a, b, where="project"):
    if is_dataclass(a):
        assert type(a) is type(b), where
        for part in fields(a):
            assert_same(getattr(a, part.name), getattr(b, part.name), f"{where}.{part.name}")
    elif isinstance(a, np.ndarray):
        assert (a.dtype, a.shape) == (b.dtype, b.shape), where
        np.testing.assert_array_equal(a, b, where)
    elif isinstance(a, dict):
        assert list(a) == list(b), where
        for key in a:
            assert_same(a[key], b[key], f"{where}[{key!r}]")
    elif isinstance(a, tuple):
        assert isinstance(b, tuple) and len(a) == len(b), where
        for number, pair in enumerate(zip(a, b, strict=True)):
            assert_same(*pair, f"{where}[{number}]")
    else:
        assert a == b or (a != a and b != b), where
        assert isinstance(a, bool) == isinstance(b, bool), where
