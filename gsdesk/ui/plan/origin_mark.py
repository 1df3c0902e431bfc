"""Two short axes at x = 0, y = 0, so that one sees where positions count from."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen

from gsdesk.ui.canvas.screen_item import ScreenItem
from gsdesk.ui.theme import PURPLE

_LENGTH = 26  # pixels


class OriginMark(ScreenItem):
    def draw(self, painter: QPainter) -> None:
        origin = self.canvas.to_widget((0, 0))
        if not self.canvas.rect().toRectF().contains(origin):
            return
        right, up = origin + QPointF(_LENGTH, 0), origin - QPointF(0, _LENGTH)
        painter.setPen(QPen(QColor(PURPLE), 3))
        painter.drawPolyline([right, origin, up])
        painter.drawText(right + QPointF(-6, 14), "x")
        painter.drawText(up + QPointF(-12, 7), "y")
        painter.drawText(origin + QPointF(-12, 14), "0")
