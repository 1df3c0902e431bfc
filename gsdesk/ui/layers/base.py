"""The layers that every step shows."""

from gsdesk.ui.canvas.view import Canvas
from gsdesk.ui.layers.plan_layer import PlanLayer
from gsdesk.ui.layers.point_layer import PointLayers
from gsdesk.ui.layers.scan_layer import ScanLayers
from gsdesk.ui.layers.shape_layer import ShapeLayers
from gsdesk.ui.workspace import Workspace


def add_base_layers(canvas: Canvas, workspace: Workspace) -> list[object]:
    """Each follows the workspace by itself, for as long as the caller keeps it."""
    return [kind(canvas, workspace) for kind in (PlanLayer, ShapeLayers, PointLayers, ScanLayers)]
