"""The strip in which results, warnings and errors are told, without stopping the user."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QWidget

from gsdesk.ui.widgets.forms import icon_button
from gsdesk.ui.widgets.text import label, set_kind

_INFO_MS = 7000
_LONGEST_TEXT = 900
_WIDEST = 720


class Banner(QFrame):
    """Floats over the top of another widget, so that nothing moves under the mouse."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setObjectName("banner")
        self.level = ""
        self.text = label()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._over = window
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 5, 4, 5)
        layout.addWidget(self.text, 1)
        layout.addWidget(icon_button("close", "Dismiss", self.hide), 0, Qt.AlignmentFlag.AlignTop)
        self._timer = QTimer(self, singleShot=True, interval=_INFO_MS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def float_over(self, widget: QWidget) -> None:
        self._over = widget
        widget.installEventFilter(self)
        self._place()

    def tell(self, level: str, text: str) -> None:
        """News goes away by itself; a warning or an error stays until it is dismissed."""
        self.level = level
        self.text.setText(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…")
        set_kind(self, f"banner-{level}")
        self._timer.stop()
        if level == "info":
            self._timer.start()
        self._place()
        self.show()
        self.raise_()

    def drop_error(self) -> None:
        """The user has moved on."""
        if self.level == "error":
            self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._place()
        return False

    def _place(self) -> None:
        wanted = self.text.fontMetrics().size(0, self.text.text()).width() + 70
        width = min(wanted, _WIDEST, self._over.width() - 24)
        corner = self._over.mapTo(self.window(), self._over.rect().topLeft())
        x = corner.x() + (self._over.width() - width) // 2
        self.setGeometry(x, corner.y() + 8, width, max(self.heightForWidth(width), 36))
