"""Where files are dropped or chosen."""

from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gsdesk.ui import theme
from gsdesk.ui.widgets import dialogs
from gsdesk.ui.widgets.forms import button, row
from gsdesk.ui.widgets.text import label


class DropZone(QWidget):
    """The whole window takes drops; this shows that it does."""

    chosen = Signal(object)  # a list of paths

    def __init__(self) -> None:
        super().__init__()
        self._title = label(kind="heading")
        self._hint = label(
            "Phone logs or tables: files, folders, .zip or .gz. "
            "You see what they hold before anything is stored.",
            "muted",
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 10, 12, 12)
        for text in (self._title, self._hint):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(text)
        files = button("Files…", self.choose_files, "file-outline")
        layout.addWidget(row(files, button("Folder…", self.choose_folder, "folder-outline")))
        self.set_compact(False)

    def set_compact(self, compact: bool) -> None:
        self._title.setText("Drop more logs here" if compact else "Drop logs here")
        self._hint.setVisible(not compact)

    def choose_files(self) -> None:
        self._tell(dialogs.choose_files(self, "Import logs or tables"))

    def choose_folder(self) -> None:
        self._tell(list(filter(None, [dialogs.choose_folder(self, "Import a folder of logs")])))

    def _tell(self, paths: list[Path]) -> None:
        if paths:
            self.chosen.emit(paths)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("disabled"), 1, Qt.PenStyle.DashLine))
            painter.setBrush(theme.colour("base"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
