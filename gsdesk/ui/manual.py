"""The manual, read offline from the pages that ship with gsdesk."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlockFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from gsdesk.shipped import MANUAL
from gsdesk.ui.widgets.forms import button, icon_button, row

_PICTURE_WIDTH = 820


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("gsdesk manual")
        self.resize(_PICTURE_WIDTH + 110, 680)
        self.browser = _Browser()
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        back = icon_button("arrow-left", "Back", self.browser.backward)
        self.contents_button = button("Contents", lambda: self.show_page("index"))
        self.contents_button.setAutoDefault(False)
        layout = QVBoxLayout(self)
        layout.addWidget(row(back, self.contents_button, None))
        layout.addWidget(self.browser)

    def show_page(self, name: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(MANUAL / f"{name}.md"))
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        """Only pages of the manual open: gsdesk makes no connection."""
        target = self.browser.source().resolved(link)
        if target.isLocalFile() and Path(target.toLocalFile()).is_file():
            self.browser.setSource(target)


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.document().setDocumentMargin(18)
        self.sourceChanged.connect(self._typeset)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        image = QImage(self.source().resolved(QUrl(name)).toLocalFile())
        ratio = self.devicePixelRatioF()
        if image.width() > _PICTURE_WIDTH * ratio:
            smooth = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
        image.setDevicePixelRatio(max(1.0, image.width() / _PICTURE_WIDTH))
        return image

    def _typeset(self, source: QUrl) -> None:
        """Qt's Markdown sets headings tight and gives them no anchors."""
        block = self.document().begin()
        wanted = None
        while block.isValid():
            if block.blockFormat().headingLevel():
                spacing = QTextBlockFormat()
                spacing.setTopMargin(18)
                spacing.setBottomMargin(6)
                QTextCursor(block).mergeBlockFormat(spacing)
                words = "".join(c for c in block.text().lower() if c.isalnum() or c in " -")
                if words.replace(" ", "-") == source.fragment():
                    wanted = block
            block = block.next()
        if wanted:
            top = self.document().documentLayout().blockBoundingRect(wanted).top()
            self.verticalScrollBar().setValue(round(top))
