import json
import os
import subprocess
import sys

import numpy as np
import pytest

import gsdesk
from gsdesk.cli.main import COMMANDS


def test_the_demo_shows_mgs_beating_wknn_and_says_it_is_simulated(run_cli):
    status, out, _ = run_cli("demo", "--json")
    result = json.loads(out)
    errors = {(run["method"], run["map"]): run["mean"] for run in result["runs"]}
    assert status == 0 and result["simulated"]
    assert errors["mgs", "fine"] < min(errors["wknn", "survey"], errors["gs", "fine"])


def test_the_demos_logs_import_as_the_example_itself(demo_folder, example):
    ours, theirs = example.raw_scans, gsdesk.load_project(demo_folder / "example.gsdesk").raw_scans
    np.testing.assert_array_equal(theirs.to_dense(ours.ap_ids), ours.to_dense())
    np.testing.assert_allclose(theirs.xy, ours.xy)
    np.testing.assert_allclose(theirs.time, ours.time, rtol=0, atol=1e-3)
    assert len(set(theirs.walk)) == len(set(ours.walk))


def test_the_demo_leaves_a_users_files_alone(run_cli, tmp_path):
    (tmp_path / "survey.csv").write_text("a week of work")
    status, _, errors = run_cli("demo", "--out", tmp_path)
    assert status == 1 and "survey.csv" in errors
    assert (tmp_path / "survey.csv").read_text() == "a week of work"


def test_help_lists_every_command(run_cli):
    status, out, _ = run_cli("--help")
    assert status == 0 and all(name in out for name in COMMANDS)


@pytest.mark.parametrize("arguments", [["locat"], ["info"], ["info", "a.gsdesk", "--nope"]])
def test_wrong_usage_exits_with_2(run_cli, arguments):
    assert run_cli(*arguments)[0] == 2


def test_with_json_a_failure_is_one_object_too(run_cli, tmp_path):
    status, out, errors = run_cli("info", tmp_path / "none.gsdesk", "--json")
    assert status == 1 and "none.gsdesk" in errors
    assert json.loads(out)["cause"] == "There is no such file"


def test_an_unexpected_error_is_logged_and_shows_no_traceback(run_cli, monkeypatch, tmp_path):
    monkeypatch.setattr("gsdesk.example.demo.run_demo", lambda *_, **__: 1 / 0)
    status, _, errors = run_cli("demo")
    assert status == 1 and "errors.log" in errors and "Traceback" not in errors
    assert "Traceback" in (tmp_path / "state" / "errors.log").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_the_window_with_no_display_says_what_to_do():
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    bare = {name: value for name, value in os.environ.items() if name not in screens}
    result = subprocess.run(
        [sys.executable, "-m", "gsdesk"], env=bare, capture_output=True, text=True
    )
    assert result.returncode == 1 and "gsdesk demo" in result.stderr


def test_the_main_job_on_a_real_survey(run_cli, shared_data, tmp_path):
    site, hcxy = tmp_path / "site.gsdesk", shared_data / "hcxy"
    for arguments in (
        ["import", site, hcxy / "Training_HCXY_AP_30.csv"],
        ["import", site, hcxy / "Testing_HCXY_AP.csv", "--role", "test"],
        ["interpolate", site, "--name", "fine", "--spacing", 0.6],
        ["locate", site, "--map", "fine", "--method", "mgs", "--out", tmp_path / "fixes.csv"],
        ["export", site, tmp_path / "fine.csv", "--map", "fine"],
    ):
        assert run_cli(*arguments)[0] == 0
    fixes = np.genfromtxt(tmp_path / "fixes.csv", delimiter=",", names=True)
    errors = np.hypot(fixes["x"] - fixes["true_x"], fixes["y"] - fixes["true_y"])
    wknn = json.loads(run_cli("locate", site, "--method", "wknn", "--json")[1])["mean"]
    assert len(fixes) == 860 and errors.mean() < wknn == pytest.approx(2.82, abs=0.01)
