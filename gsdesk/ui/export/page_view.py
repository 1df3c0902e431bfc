"""An exported picture as it will be, laid over the canvas."""

from PySide6.QtCore import QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gsdesk.ui.canvas.view import Canvas
from gsdesk.ui.theme import colour
from gsdesk.ui.widgets.forms import Choice, icon_button, quietly, row

_MARGIN = 10
_SPARE = 1.5  # more pixels than fit, so that the page stays sharp if the window grows


class PageView(QWidget):
    turned = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.image = QImage()
        self.pages = Choice()
        self.pages.setFixedWidth(380)
        self._pager = row(
            None,
            icon_button("chevron-left", "Previous picture", lambda: self._turn(-1)),
            self.pages,
            icon_button("chevron-right", "Next picture", lambda: self._turn(1)),
            None,
        )
        layout = QVBoxLayout(self)
        layout.addStretch()
        layout.addWidget(self._pager)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.pages.currentIndexChanged.connect(lambda: self.turned.emit())
        canvas.view_changed.connect(self._cover)
        self.hide()

    @property
    def pixels(self) -> tuple[int, int]:
        """The size to draw a page at."""
        size = self._canvas.size() * (_SPARE * self.devicePixelRatioF())
        return size.width(), size.height()

    def show_page(self, png: bytes, titles: list[str], index: int) -> None:
        self.image = QImage.fromData(png)
        with quietly(self.pages):
            self.pages.set_options(
                (f"{n + 1} of {len(titles)}:  {title}", n) for n, title in enumerate(titles)
            )
            self.pages.setCurrentIndex(index)
        self._pager.setVisible(len(titles) > 1)
        self._cover()
        self.raise_()
        self.update()

    def _cover(self) -> None:
        self.setGeometry(self._canvas.rect())

    def _turn(self, step: int) -> None:
        self.pages.setCurrentIndex((self.pages.currentIndex() + step) % self.pages.count())

    def paintEvent(self, event: QPaintEvent) -> None:
        below = self._pager.height() + _MARGIN if self._pager.isVisible() else 0
        room = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN - below)
        page = QRectF(room)
        page.setSize(
            QSizeF(self.image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        )
        page.moveCenter(room.center())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("canvas"))
            if not self.image.isNull():
                size = (page.size() * self.devicePixelRatioF()).toSize()
                smooth = Qt.TransformationMode.SmoothTransformation
                painter.drawImage(page.toRect(), self.image.scaled(size, mode=smooth))
                painter.setPen(colour("border"))
                painter.drawRect(page.toRect())
