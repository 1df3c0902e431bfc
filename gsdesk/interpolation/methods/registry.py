"""The methods, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from gsdesk.interpolation.methods import auto, fourier, gp, graph, linear, nearest
from gsdesk.interpolation.methods.base import Fit, Job
from gsdesk.model.errors import InputError

DEFAULT_METHOD = "auto"


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    fit: Callable[[Job], Fit]


METHODS = {
    "auto": Method("Automatic", "Blends the next two by their left-out errors", auto.fit),
    "gp": Method("Gaussian process", "Models each AP's path loss, and evens out noise", gp.fit),
    "linear": Method("Linear", "Passes through every surveyed value", linear.fit),
    "graph": Method("Graph LASSO", "The paper's idea, carried to two dimensions", graph.fit),
    "fourier": Method("Fourier LASSO", "As published; it needs random points", fourier.fit),
    "nearest": Method("Nearest point", "Copies the nearest surveyed point", nearest.fit),
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(
            f"There is no interpolation method named '{name}'",
            f"Choose one of: {', '.join(METHODS)}",
        )
    return METHODS[name]
