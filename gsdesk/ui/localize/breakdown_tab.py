"""The figures by floor, device or date, and the APs most often faulty."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar

from gsdesk.evaluation.breakdown import SPLITS, UNKNOWN, FaultyAp, Part
from gsdesk.ui.localize.analyst import Analyst
from gsdesk.ui.localize.formats import decibels
from gsdesk.ui.localize.tab import Tab
from gsdesk.ui.widgets.forms import quietly, row
from gsdesk.ui.widgets.table import Column, Table
from gsdesk.ui.widgets.text import label
from gsdesk.ui.workspace import Workspace

_ALWAYS_OFFERED = SPLITS[:3]


class BreakdownTab(Tab):
    ap_picked = Signal(str)

    def __init__(self, workspace: Workspace, analyst: Analyst) -> None:
        super().__init__(workspace)
        self._analyst = analyst
        self._parts: list[Part] = []
        self._faulty: list[FaultyAp] = []
        self._is_chosen = False  # by the user
        self.by = QTabBar(expanding=False, objectName="smallTabs")
        for name in SPLITS:
            self.by.addTab(name.capitalize())
        self.parts, self.faulty = Table(), Table()
        heading = label("APs most often faulty", "heading", wrap=False)
        heading.setMinimumHeight(self.by.sizeHint().height())
        self.add_column(
            60, row(label("Split by", "heading", wrap=False), self.by, None), self.parts
        )
        self.add_column(40, heading, self.faulty)
        self.by.tabBarClicked.connect(lambda index: self.choose(SPLITS[index]))
        self.by.currentChanged.connect(self.refresh)
        self.parts.picked.connect(self._show_floor)
        self.faulty.picked.connect(
            lambda rows: rows and self.ap_picked.emit(self._faulty[rows[0]].ap)
        )
        analyst.reviewed.connect(self.refresh)

    def choose(self, by: str) -> None:
        self._is_chosen = True
        self.by.setCurrentIndex(SPLITS.index(by))

    def fill(self) -> None:
        review = self._analyst.review
        splits = review.splits if review else {}
        with quietly(self.by):
            for index, name in enumerate(SPLITS):
                self.by.setTabVisible(
                    index, name in _ALWAYS_OFFERED or len(splits.get(name, [])) > 1
                )
            if not self._is_chosen:
                several = (n for n, name in enumerate(SPLITS) if len(splits.get(name, [])) > 1)
                self.by.setCurrentIndex(next(several, 0))
        by = SPLITS[self.by.currentIndex()]
        self._parts, self._faulty = splits.get(by, []), review.faulty if review else []
        self.parts.show_columns(self._part_columns(by))
        labels = self.workspace.project.ap_labels
        self.faulty.show_columns(
            [
                Column("AP", [labels.get(found.ap, found.ap) for found in self._faulty]),
                Column("Named", [found.named for found in self._faulty], "{:,}"),
                Column("Of heard", [found.share for found in self._faulty], "{:.0%}"),
            ]
        )
        self.faulty.set_placeholder("No outliers were named." if review and review.thorough else "")

    def _part_columns(self, by: str) -> list[Column]:
        figures = [part.accuracy for part in self._parts]
        offsets = np.array([part.offset for part in self._parts])
        shows_offset = by == "device" and not np.isnan(offsets).all()
        shows_floors = len(self.workspace.project.floors) > 1
        names = ["mean", *["median"] * (not shows_floors or not shows_offset), "p90", "no_fix"]
        return [
            Column(by.capitalize(), [part.label for part in self._parts]),
            Column("Scans", [part.scans for part in figures], "{:,}"),
            *self.formats.columns(figures, *names, *["right_floor"] * shows_floors),
            *[Column("Offset", offsets, decibels)] * shows_offset,
        ]

    def _show_floor(self, rows: list[int]) -> None:
        if rows and SPLITS[self.by.currentIndex()] == "floor":
            name = self._parts[rows[0]].label
            if name != UNKNOWN:
                self.workspace.show_floor(name)
