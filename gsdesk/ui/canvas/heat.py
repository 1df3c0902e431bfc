"""A heat map on the canvas, and its legend."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBitmap,
    QBrush,
    QColor,
    QImage,
    QPainter,
    QPaintEvent,
    QRegion,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from gsdesk.interpolation.raster import Extent
from gsdesk.interpolation.views import Scale
from gsdesk.model.arrays import Flags, Floats
from gsdesk.ui.canvas.view import Canvas
from gsdesk.ui.layers.marks import Mark
from gsdesk.ui.layers.screen_item import ScreenItem
from gsdesk.ui.theme import GREY, colour

_SHADES = 256
_BAR = 190  # pixels
_PAD = 8
_UNKNOWN = QBrush(QColor(GREY), Qt.BrushStyle.BDiagPattern)


@cache
def colour_table(name: str) -> np.ndarray:
    """A matplotlib colour map as RGBA bytes, and a clear row after them. It is slow only once."""
    from matplotlib import colormaps

    table = colormaps[name](np.linspace(0, 1, _SHADES), bytes=True)
    return np.vstack([table, np.zeros((1, 4), np.uint8)])


def _image(pixels: np.ndarray) -> QImage:
    """From (rows, columns, 4) RGBA bytes."""
    rows, columns, _ = pixels.shape
    image = QImage(pixels.tobytes(), columns, rows, QImage.Format.Format_RGBA8888)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


class HeatItem(ScreenItem):
    """Add it to a layer. `setOpacity` fades it."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.image = QImage()
        self._unknown = QRegion()
        self._extent: Extent = (0.0, 1.0, 0.0, 1.0)

    def show_grid(
        self, grid: Floats, extent: Extent, scale: Scale, unknown: Flags | None = None
    ) -> None:
        """Row 0 is the lowest y. NaN is left clear, and the `unknown` cells are hatched."""
        share = np.clip((grid[::-1] - scale.low) / max(scale.high - scale.low, 1e-9), 0, 1)
        shade = np.where(np.isnan(share), _SHADES, share * (_SHADES - 1) + 0.5).astype(np.intp)
        self.image, self._extent = _image(colour_table(scale.colours)[shade]), extent
        self._unknown = QRegion()
        if unknown is not None and unknown.any():
            mask = _image((unknown[::-1, :, None] * np.full(4, 255)).astype(np.uint8))
            self._unknown = QRegion(QBitmap.fromImage(mask.createAlphaMask()))
        self.update()

    def clear(self) -> None:
        self.image, self._unknown = QImage(), QRegion()
        self.update()

    def draw(self, painter: QPainter) -> None:
        if self.image.isNull():
            return
        left, right, bottom, top = self._extent
        corner, size = self.canvas.to_widget((left, top)), self.image.size()
        across = (right - left) / size.width() / self.canvas.pixel
        down = (top - bottom) / size.height() / self.canvas.pixel
        painter.setWorldTransform(QTransform(across, 0, 0, down, corner.x(), corner.y()))
        painter.drawImage(0, 0, self.image)
        if not self._unknown.isEmpty():
            painter.setClipRegion(self._unknown, Qt.ClipOperation.IntersectClip)
            painter.setWorldTransform(QTransform())
            painter.fillRect(self.canvas.rect(), _UNKNOWN)


class Legend(QWidget):
    """A colour bar that keeps to the canvas's lower right corner. It starts hidden."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.scale: Scale | None = None
        self.title = ""
        self.keys: Sequence[tuple[Mark | None, str]] = ()
        self._canvas = canvas
        canvas.view_changed.connect(self._place)
        self.hide()

    def show_scale(
        self, title: str, scale: Scale, keys: Sequence[tuple[Mark | None, str]] = ()
    ) -> None:
        """Each key is a mark, or None for the hatching, and what it means."""
        self.title, self.scale, self.keys = title, scale, keys
        line = self.fontMetrics().height()
        self.resize(_BAR + 2 * _PAD, (2 + len(keys)) * line + 10 + 2 * _PAD)
        self._place()
        self.update()

    def _place(self) -> None:
        canvas = self._canvas
        self.move(canvas.width() - self.width() - 8, canvas.height() - self.height() - 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.scale is None:
            return
        scale, metrics, fill = self.scale, self.fontMetrics(), colour("window")
        line, flags = metrics.height(), Qt.AlignmentFlag
        fill.setAlpha(230)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), fill)
            painter.translate(_PAD, _PAD - 2)
            painter.setPen(colour("text"))
            unit = f" ({scale.unit})"
            room = _BAR - metrics.horizontalAdvance(unit)
            title = metrics.elidedText(self.title, Qt.TextElideMode.ElideMiddle, room)
            painter.drawText(QRectF(0, 0, _BAR, line), flags.AlignLeft, title + unit)
            bar = _image(colour_table(scale.colours)[None, :_SHADES])
            painter.drawImage(QRectF(0, line + 2, _BAR, 9), bar)
            for share, side in enumerate((flags.AlignLeft, flags.AlignHCenter, flags.AlignRight)):
                value = round(scale.low + share / 2 * (scale.high - scale.low), 1)
                text = f"{value:g}".replace("-", "−")
                painter.drawText(QRectF(0, line + 12, _BAR, line), side, text)
            for number, (mark, text) in enumerate(self.keys):
                top = (2 + number) * line + 14
                if mark is None:
                    painter.fillRect(QRectF(0, top + 1, 14, line - 2), _UNKNOWN)
                else:
                    picture = mark.picture(9)
                    side_length = picture.width() / 2
                    painter.drawImage(
                        QPointF(7 - side_length, top + line / 2 - side_length), picture
                    )
                painter.drawText(QRectF(20, top, _BAR - 20, line), flags.AlignLeft, text)
