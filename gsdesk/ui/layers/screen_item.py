"""Canvas items that paint in screen pixels, at a cost set by the view and not by their content."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF, QTransform
from PySide6.QtWidgets import QGraphicsObject, QStyleOptionGraphicsItem, QWidget

from gsdesk.model.arrays import Floats
from gsdesk.ui.canvas.view import Canvas

INK = "#1d232b"
_FEW_LINES = 250  # more are drawn thin: Qt is ten times slower with a wide pen
_MANY_LINES = 1500  # and more than this are not smoothed


class ScreenItem(QGraphicsObject):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas = canvas
        self._bounds = QRectF()
        self._segments = pg.Qt.internals.PrimitiveArray(QLineF, 4)
        self._follow_view()
        canvas.view_changed.connect(self._follow_view)

    def draw(self, painter: QPainter) -> None:
        """Paint, in the canvas widget's pixels."""

    def to_screen(self, xy: ArrayLike) -> Floats:
        """Widget pixels of (..., 2) positions."""
        canvas = self.canvas
        # Complex numbers make this one pass over memory.
        spots = np.ascontiguousarray(xy, dtype=float).view(complex)
        middle = complex(canvas.width(), canvas.height()) / 2
        return (((spots - complex(*canvas.centre)) * (1 / canvas.pixel)).conj() + middle).view(
            float
        )

    def draw_segments(self, painter: QPainter, segments: Floats, pen: QPen) -> Floats:
        """Draw those of (k, 2, 2) segments, in metres, that may be in view; give their pixels."""
        shown = self.to_screen(segments).reshape(-1, 4)
        x0, y0, x1, y1 = shown.T
        width, height = self.canvas.width(), self.canvas.height()
        outside = ((x0 < 0) & (x1 < 0)) | ((x0 > width) & (x1 > width))
        outside |= ((y0 < 0) & (y1 < 0)) | ((y0 > height) & (y1 > height))
        shown = shown.compress(~outside, axis=0)
        if len(shown):
            self._segments.resize(len(shown))
            self._segments.ndarray()[:] = shown
            painter.setPen(pen if len(shown) <= _FEW_LINES else QPen(pen.color(), 0))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(shown) <= _MANY_LINES)
            painter.drawLines(*self._segments.drawargs())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        return shown.reshape(-1, 2, 2)

    def polygon(self, xy: ArrayLike) -> QPolygonF:
        return pg.functions.arrayToQPolygonF(*self.to_screen(xy).T)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.save()
        try:
            painter.setWorldTransform(QTransform())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw(painter)
        finally:
            painter.restore()

    def _follow_view(self) -> None:
        self.prepareGeometryChange()
        self._bounds = self.canvas.view_box.viewRect()


def segments_of(line: ArrayLike, closed: bool = False) -> Floats:
    """The (k, 2, 2) segments of a line through (n, 2) vertices."""
    xy = np.asarray(line, dtype=float).reshape(-1, 2)
    segments = np.stack([xy, np.roll(xy, -1, axis=0)], axis=1)
    return segments if closed else segments[:-1]


def tint(colour: str, alpha: int) -> QColor:
    faded = QColor(colour)
    faded.setAlpha(alpha)
    return faded


def draw_tag(painter: QPainter, at: QPointF, text: str) -> None:
    """Plain text on a dark pill whose left edge is at `at`. It shows on any background."""
    box = QRectF(QPointF(), QFontMetricsF(painter.font()).size(0, text)).adjusted(0, 0, 10, 4)
    box.moveTo(at.x(), at.y() - box.height() / 2)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tint(INK, 215))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor("white"))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
