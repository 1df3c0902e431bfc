"""The panel's choices: map, method, test scans and settings."""

import math

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from gsdesk.evaluation.request import Request
from gsdesk.evaluation.subsets import subsets
from gsdesk.localization.methods.base import Option
from gsdesk.localization.methods.registry import METHODS
from gsdesk.model.radio_map import Setting
from gsdesk.model.roles import TEST
from gsdesk.ui.widgets.forms import Choice, NumberField, Section, button, quietly, row
from gsdesk.ui.widgets.map_choice import MapChoice
from gsdesk.ui.widgets.text import label
from gsdesk.ui.workspace import Workspace


class SetupForm(Section):
    edited = Signal()  # by the user; the map's list reports through the workspace

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Replay")
        self._workspace = workspace
        self.map = MapChoice(workspace)
        self.method = Choice((method.title, name) for name, method in METHODS.items())
        self.scans = Choice()
        self.track = QCheckBox("Smooth the fixes along each walk")
        self.advanced = SettingsForm(workspace)
        for widget, title in ((self.map, "Map"), (self.method, "Method"), (self.scans, "Scans")):
            self.add(widget, title)
        self.add(self.track)
        self.advanced.show_method(self.method.value)

        self.method.currentIndexChanged.connect(self._change_method)
        for signal in (self.scans.currentIndexChanged, self.track.toggled, self.advanced.edited):
            signal.connect(lambda *_: self.edited.emit())

    @property
    def request(self) -> Request:
        track = self.track.isChecked() and self.track.isVisibleTo(self)
        chosen = (self.method.value, self.advanced.changes, self.scans.value, track)
        return Request(self._workspace.map_name, *chosen)

    def list_scans(self) -> None:
        project = self._workspace.project
        scans = project.scans(TEST)
        every = f"All test scans ({len(scans):,})" if len(scans) else "No test scans"
        parts = [(f"{subset.title} ({size:,})", subset) for subset, size in subsets(project)]
        self.scans.set_options([(every, None), *parts])
        self.scans.setEnabled(len(scans) > 0)
        could_be_walks = (scans.walk != "").any() or (scans.time == scans.time).any()
        self.form.setRowVisible(self.track, bool(could_be_walks))

    def _change_method(self) -> None:
        self.advanced.show_method(self.method.value)
        self.edited.emit()


class SettingsForm(Section):
    """A method's settings. They start from the tuned ones, and each method remembers its own."""

    edited = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Advanced", folded=True)
        self._workspace = workspace
        self._method = ""
        self._changes: dict[str, dict[str, Setting]] = {}
        self.fields: dict[str, Choice | NumberField] = {}

    @property
    def changes(self) -> dict[str, Setting]:
        return dict(self._changes.get(self._method, {}))

    def forget(self, method: str | None = None) -> None:
        """Drop the changes to one method's settings, or to all."""
        self._changes = {name: c for name, c in self._changes.items() if method not in (None, name)}
        self.show_method(self._method)

    def show_method(self, name: str) -> None:
        self._method, self.fields = name, {}
        while self.form.rowCount():
            self.form.removeRow(0)
        values = self._starting_values() | self.changes
        for option in METHODS[name].settings:
            self.fields[option.name] = self._field(option, values[option.name])
            self.add(_labelled(option.label, self.fields[option.name]))
        tuned = name in self._workspace.project.tuned
        self.reset = button(
            "Back to the tuned settings" if tuned else "Back to the defaults", self._reset
        )
        self.reset.setEnabled(bool(self.changes))
        self.add(self.reset if self.fields else label("This method has no settings.", "muted"))

    def _starting_values(self) -> dict[str, Setting]:
        return METHODS[self._method].defaults | self._workspace.project.tuned.get(self._method, {})

    def _field(self, option: Option, value: Setting) -> Choice | NumberField:
        if option.choices:
            choice = Choice((name, name) for name in option.choices)
            choice.select(value)
            choice.currentIndexChanged.connect(lambda: self._change(option, choice.value))
            return choice
        whole, size = isinstance(option.default, int), abs(float(option.default)) or 1
        step = 1 if whole else min(10 ** math.floor(math.log10(size / 2)), 10)
        field = _Number(float(value), option.low, option.high, digits=0 if whole else 6, step=step)
        field.valueChanged.connect(lambda number: self._change(option, number))
        return field

    def _change(self, option: Option, value: object) -> None:
        changes = self._changes.setdefault(self._method, {})
        changes[option.name] = option.parse(value)
        if changes[option.name] == self._starting_values()[option.name]:
            del changes[option.name]
        self.reset.setEnabled(bool(changes))
        self.edited.emit()

    def _reset(self) -> None:
        del self._changes[self._method]
        for name, field in self.fields.items():
            value = self._starting_values()[name]
            with quietly(field):
                field.select(value) if isinstance(field, Choice) else field.setValue(float(value))
        self.reset.setEnabled(False)
        self.edited.emit()


class _Number(NumberField):
    def textFromValue(self, value: float) -> str:
        """Without the trailing zeros of its six decimals."""
        text, point = super().textFromValue(value), self.locale().decimalPoint()
        return text.rstrip("0").rstrip(point) if point in text else text


def _labelled(text: str, field: QWidget) -> QWidget:
    field.setFixedWidth(92)
    field.setAccessibleName(text)
    return row(label(text), field)
