"""Every action of the window, in menu order."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from gsdesk.ui.actions import Action
from gsdesk.ui.steps import STEPS
from gsdesk.ui.theme import THEMES

if TYPE_CHECKING:
    from gsdesk.ui.window import Window

FILE, EDIT, VIEW, TOOLS, HELP = MENUS = ("&File", "&Edit", "&View", "&Tools", "&Help")

# The rest need an open project.
ALWAYS_ENABLED = {"new", "open", "example", "quit", "manual", "about", *THEMES}


def window_actions(window: Window) -> list[Action]:
    files = window.documents
    steps = [
        Action(key, step.title, partial(window.show_step, key), step.icon, f"Ctrl+{n}", VIEW)
        for n, (key, step) in enumerate(STEPS.items(), 1)
    ]
    units = [
        Action(
            unit,
            title,
            partial(window.set_unit, unit),
            menu=VIEW,
            checkable=True,
            divided=unit == "m",
        )
        for unit, title in (("m", "Metres"), ("ft", "Feet"))
    ]
    themes = [
        Action(
            name,
            f"{name.capitalize()} theme",
            partial(window.set_theme, name),
            menu=VIEW,
            checkable=True,
            divided=name == THEMES[0],
        )
        for name in THEMES
    ]
    # fmt: off
    return [
        Action("new", "&New project", window.new_project, "file-plus-outline", "Ctrl+N", FILE),
        Action("open", "&Open…", files.open, "folder-open-outline", "Ctrl+O", FILE, toolbar=True),
        Action("example", "Open the &example", files.open_example, "", "", FILE),
        Action("save", "&Save", files.save, "content-save-outline", "Ctrl+S", FILE, toolbar=True,
               divided=True),
        Action("save as", "Save &as…", files.save_as, "", "Ctrl+Shift+S", FILE),
        Action("close", "&Close project", window.close_project, "", "Ctrl+W", FILE, divided=True),
        Action("quit", "&Quit", window.close, "", "Ctrl+Q", FILE),
        Action("undo", "Undo", window.undo, "undo", "Ctrl+Z", EDIT, toolbar=True),
        Action("redo", "Redo", window.redo, "redo", "Ctrl+Shift+Z; Ctrl+Y", EDIT, toolbar=True),
        Action("rename", "Name the site…", window.rename_site, menu=EDIT, divided=True),
        *steps,
        Action("fit", "Fit to window", lambda: window.workbench.frame.fit(),
               "fit-to-screen-outline", "Ctrl+0", VIEW, divided=True),
        Action("zoom in", "Zoom in", lambda: window.workbench.canvas.zoom(1.5),
               "magnify-plus-outline", "Ctrl+=; Ctrl++", VIEW),
        Action("zoom out", "Zoom out", lambda: window.workbench.canvas.zoom(1 / 1.5),
               "magnify-minus-outline", "Ctrl+-", VIEW),
        *units,
        *themes,
        Action("manual", "&Manual", window.show_manual, "help-circle-outline", "F1", HELP,
               toolbar=True),
        Action("about", "&About gsdesk", window.show_about, menu=HELP),
    ]
    # fmt: on
