from dataclasses import replace

import pypdfium2
import pytest
from PySide6.QtCore import Qt

from gsdesk.model.brief import Brief
from gsdesk.model.display import Display
from tests.small_site import hall, project_of, survey


def test_the_report_follows_what_was_typed(user, tmp_path):
    box = user.open(replace(hall(), display=Display(unit="ft")), "export").report_box
    for field, text in ((box.percent, "75"), (box.distance, "20"), (box.client, "Acme <b>")):
        field.selectAll()
        user.qtbot.keyClicks(field, text)
        user.qtbot.keyClick(field, Qt.Key.Key_Return)
    assert user.project.brief.requirement.distance == pytest.approx(6.096)
    user.will_choose(tmp_path / "report.pdf")
    user.click("Write report…")
    user.settle()
    first = pypdfium2.PdfDocument((tmp_path / "report.pdf").read_bytes())[0]
    text = " ".join(first.get_textpage().get_text_range().split())
    assert "75% within 20 ft" in text and "Prepared for Acme <b>" in text
    assert box.result.text().startswith("Pass") and box.open_button.isVisible()

    for _ in range(3):
        user.workspace.history.undo()
    assert user.project.brief == Brief()
    assert (box.percent.value(), box.distance.value(), box.client.text()) == (90, 16.4, "")
    assert not box.result.isVisible()


def test_a_failure_is_shown_and_the_button_comes_back(user, tmp_path):
    box = user.open(project_of(survey()), "export").report_box
    assert "estimate" in box.result.text()
    user.will_choose(tmp_path / "missing" / "report.pdf")
    user.click("Write report…")
    user.settle()
    assert "cannot be written" in user.errors[0] and box.write_button.isEnabled()


def test_a_change_of_unit_keeps_the_requirement_and_offers_whole_feet(user):
    box = user.open(hall(), "export").report_box
    assert not box.round_button.isVisible()
    user.window.set_unit("ft")
    assert user.project.brief == Brief()
    user.click("Round down to 16 ft")
    assert user.project.brief.requirement.wording("ft") == "90% within 16 ft"
    assert not box.round_button.isVisible()
