"""The report's typography. Every string that it is given is plain text."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Paragraph, Spacer

from gsdesk.model.progress import Progress
from gsdesk.writers.figures import plan_figure
from gsdesk.writers.figures.saving import save_figure
from gsdesk.writers.fonts import shorten
from gsdesk.writers.pdf_text import markup, paragraph, pdf_font, text_style

INK, MUTED = HexColor(plan_figure.INK), HexColor(plan_figure.MUTED)
ACCENT, RULE, SHADE = HexColor("#14508c"), HexColor("#d2d7df"), HexColor("#f3f5f8")
# ink and fill
GOOD = HexColor("#11694a"), HexColor("#e6f4ee")
BAD = HexColor("#a8281f"), HexColor("#fcebe9")
WARY = HexColor("#835000"), HexColor("#fdf3de")

_LONGEST_CELL = 600  # characters; a row cannot be split between pages
_DPI = 220


class Pages:
    """Collects the report's content, in order, and every text in it."""

    def __init__(self, width: float, progress: Progress) -> None:
        self.width = width
        self.story: list[Flowable] = []
        self.texts: list[str] = []
        self.progress = progress
        self._chapters = self._figures = 0
        self.body = style(9, leading=13.2, spaceAfter=6, allowWidows=0)
        self.note = style(7.8, textColor=MUTED, spaceBefore=3, spaceAfter=9)

    def add(self, *flowables: Flowable) -> None:
        """Add content that stays on one page, with any headings that went just before it."""
        block = list(flowables)
        while self.story and getattr(self.story[-1], "is_heading", False):
            block.insert(0, self.story.pop())
        self.story.append(platypus.KeepTogether(block))

    def line(self, text: str, look: ParagraphStyle) -> Paragraph:
        self.texts.append(text)
        return paragraph(text, look)

    def chapter(self, title: str, new_page: bool = False) -> None:
        self._chapters += 1
        if new_page:
            self.story.append(platypus.PageBreak())
        look = style(15, True, textColor=ACCENT, spaceBefore=20, spaceAfter=8)
        self._heading(f"{self._chapters}\xa0\xa0{title}", look).chapter = title

    def heading(self, title: str) -> None:
        self._heading(title, style(10.5, True, spaceBefore=11, spaceAfter=5))

    def text(self, *sentences: str) -> None:
        self.add(self.line(" ".join(filter(None, sentences)), self.body))

    def item(self, lead: str, text: str, bullet: str = "•") -> None:
        """One entry of a list, opened by a few words in bold."""
        self.texts += [lead, text]
        look = ParagraphStyle(
            "item",
            self.body,
            leftIndent=14,
            spaceAfter=4,
            bulletFontName=pdf_font(),
            bulletFontSize=9,
        )
        bold = f'<font name="{pdf_font(True)}">{markup(lead, style(9, True))}</font> ' * bool(lead)
        self.add(Paragraph(bold + markup(text, look), look, bulletText=bullet))

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        shares: Sequence[float],
        *,
        words: int = 1,
        note: str = "",
    ) -> None:
        """Columns as wide as their `shares`. The first `words` are text, and the rest numbers."""

        def cells(texts: Sequence[str], **look: Any) -> list[Paragraph]:
            return [
                self.line(
                    shorten(text, _LONGEST_CELL),
                    style(alignment=TA_RIGHT * (column >= words), **look),
                )
                for column, text in enumerate(texts)
            ]

        content = [cells(header, size=7.6, bold=True, textColor=MUTED)] if header else []
        content += [cells(row, size=8.3) for row in rows]
        commands: list[tuple[Any, ...]] = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
            *padding(3.2, 4),
        ]
        if header:
            commands += [
                ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
                ("BACKGROUND", (0, 0), (-1, 0), SHADE),
            ]
        widths = [self.width * share / sum(shares) for share in shares]
        table = platypus.Table(content, widths, style=commands, repeatRows=int(bool(header)))
        self.add(table, self.line(note, self.note) if note else Spacer(0, 9))

    def figure(self, figure: Figure, caption: str) -> None:
        self._figures += 1
        self.progress(self._figures / (self._figures + 6), "Drawing the figures")
        png = io.BytesIO()
        save_figure(figure, png, "png", dpi=_DPI)
        width, height = figure.get_size_inches() * 72
        figure.clear()  # it holds a copy of the plan until the next garbage collection
        picture = platypus.Image(png, width, height, mask=None)
        self.add(picture, self.line(f"Figure {self._figures}. {caption}", self.note))

    def box(self, content: list[Flowable], colours: tuple[Any, Any], pad: float = 7) -> None:
        commands = [
            ("BACKGROUND", (0, 0), (-1, -1), colours[1]),
            ("LINEBEFORE", (0, 0), (0, -1), 3, colours[0], "butt"),
            *padding(pad, 12),
        ]
        self.add(platypus.Table([[content]], [self.width], style=commands), Spacer(0, 8))

    def notice(self, text: str) -> None:
        self.box([self.line(text, style(8.6, textColor=WARY[0]))], WARY)

    def _heading(self, title: str, look: ParagraphStyle) -> Any:
        heading = self.line(title, look)
        heading.is_heading = True
        self.story.append(heading)
        return heading


def style(size: float, bold: bool = False, **options: Any) -> ParagraphStyle:
    return text_style(size, bold, **{"textColor": INK} | options)


def padding(vertical: float, horizontal: float) -> list[tuple[Any, ...]]:
    sides = {"TOP": vertical, "BOTTOM": vertical, "LEFT": horizontal, "RIGHT": horizontal}
    return [(f"{side}PADDING", (0, 0), (-1, -1), size) for side, size in sides.items()]
