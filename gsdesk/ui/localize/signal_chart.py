"""One scan's measured RSS against the expected, AP by AP."""

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from gsdesk.evaluation.explanation import Explanation
from gsdesk.model.radio_map import NOT_HEARD_DBM
from gsdesk.ui import theme
from gsdesk.ui.localize.formats import decibels
from gsdesk.ui.localize.symbols import FIX, draw_dot

_FLOOR_DBM = -100.0
_DOTTED = "dotted"
_NO_PEN = QPen(Qt.PenStyle.NoPen)
_ALIGN = Qt.AlignmentFlag


class SignalChart(QWidget):
    """The APs stand side by side, the strongest first. The one under the mouse is named."""

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setMinimumHeight(70)
        self.why: Explanation | None = None
        self._names: list[str] = []
        self._hovered: int | None = None

    def show_explanation(self, why: Explanation | None, names: list[str]) -> None:
        self.why, self._names, self._hovered = why, names, None
        self.update()

    @property
    def caption(self) -> str:
        """What the AP under the mouse read."""
        if self.why is None or self._hovered is None:
            return ""
        measured, expected = self.why.measured[self._hovered], self.why.expected[self._hovered]
        parts = ["not heard" if np.isnan(measured) else decibels(measured, "dBm")]
        parts += [] if np.isnan(expected) else [f"expected {decibels(expected, 'dBm')}"]
        parts += [] if self.why.in_map[self._hovered] else ["not in the map"]
        return f"{self._names[self._hovered]}: {', '.join(parts)}"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        area, count = self._area(), len(self._names)
        column = int((event.position().x() - area.left()) // (area.width() / max(count, 1)))
        self._hovered = column if 0 <= column < count else None
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("base"))
            if self.why and self.why.aps:
                top = np.nanmax([*self.why.measured, *self.why.expected, -50.0])
                self._top = 10 * np.ceil((top + 3) / 10)
                self._draw_scale(painter)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw_aps(painter, self.why)
                self._draw_caption(painter, self.why)

    def _area(self) -> QRectF:
        metrics = self.fontMetrics()
        left, foot = metrics.horizontalAdvance("−80 dBm") + 10, metrics.height() + 6
        return QRectF(self.rect()).adjusted(left, 6, -6, -foot)

    def _y(self, dbm: float) -> float:
        area = self._area()
        share = (self._top - max(dbm, _FLOOR_DBM)) / (self._top - _FLOOR_DBM)
        return area.top() + share * area.height()

    def _draw_scale(self, painter: QPainter) -> None:
        area = self._area()
        for dbm in range(-90, int(self._top), 20):
            y = round(self._y(dbm))
            painter.setPen(theme.colour("hover"))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            painter.setPen(theme.colour("muted"))
            box = QRectF(0, y - 10, area.left() - 5, 20)
            painter.drawText(box, _ALIGN.AlignRight | _ALIGN.AlignVCenter, decibels(dbm, "dBm"))

    def _draw_aps(self, painter: QPainter, why: Explanation) -> None:
        area = self._area()
        pitch = area.width() / len(why.aps)
        radius = float(np.clip(0.4 * pitch, 1.2, 4))
        for column in np.argsort(why.is_outlier, kind="stable"):
            x = area.left() + (column + 0.5) * pitch
            if column == self._hovered:
                painter.fillRect(
                    QRectF(x - pitch / 2, 0, pitch, area.bottom()), theme.colour("hover")
                )
            measured, expected = why.measured[column], why.expected[column]
            outlier = why.is_outlier[column]
            ink = QColor(theme.VERMILION if outlier else FIX if why.in_map[column] else theme.GREY)
            if not np.isnan(expected):
                low = NOT_HEARD_DBM if np.isnan(measured) else measured
                pen = QPen(ink if outlier else theme.colour("disabled"), 2 if outlier else 1)
                pen.setStyle(Qt.PenStyle.DotLine if np.isnan(measured) else Qt.PenStyle.SolidLine)
                painter.setPen(pen)
                painter.drawLine(QLineF(x, self._y(expected), x, self._y(low)))
                _draw_expected(painter, x, self._y(expected), radius)
            if not np.isnan(measured):
                size = max(radius, 3) if outlier else radius
                draw_dot(painter, (x, self._y(measured)), size, ink, _NO_PEN)

    def _draw_caption(self, painter: QPainter, why: Explanation) -> None:
        metrics, area = self.fontMetrics(), self._area()
        box = QRectF(8, area.bottom() + 2, self.width() - 14, metrics.height() + 2)
        if self.caption:
            painter.setPen(theme.colour("text"))
            text = metrics.elidedText(self.caption, Qt.TextElideMode.ElideLeft, int(box.width()))
            painter.drawText(box, _ALIGN.AlignCenter, text)
            return
        entries = {"measured": FIX, "expected": ""}
        entries |= {"not heard": _DOTTED} if np.isnan(why.measured).any() else {}
        entries |= {"outlier": theme.VERMILION} if why.is_outlier.any() else {}
        entries |= {} if why.in_map.all() else {"not in the map": theme.GREY}
        for text, ink in entries.items():
            if ink == _DOTTED:
                painter.setPen(QPen(theme.colour("muted"), 1, Qt.PenStyle.DotLine))
                painter.drawLine(
                    QLineF(box.left() + 4, box.top() + 3, box.left() + 4, box.bottom() - 2)
                )
            elif ink:
                draw_dot(painter, (box.left() + 4, box.center().y()), 4, ink, _NO_PEN)
            else:
                _draw_expected(painter, box.left() + 4, box.center().y(), 4)
            painter.setPen(theme.colour("muted"))
            painter.drawText(box.adjusted(13, 0, 0, 0), _ALIGN.AlignVCenter, text)
            box.setLeft(box.left() + metrics.horizontalAdvance(text) + 26)


def _draw_expected(painter: QPainter, x: float, y: float, radius: float) -> None:
    painter.setPen(QPen(theme.colour("text"), 1.5))
    painter.drawLine(QLineF(x - radius, y, x + radius, y))
