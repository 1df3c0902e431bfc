import json

import pytest

from gsdesk.storage.project_file import save_project
from tests.evaluation.hall import APS, project_of, survey, walk


@pytest.fixture
def site(tmp_path):
    save_project(project_of(survey(), walk()), tmp_path / "hall.gsdesk")
    return tmp_path / "hall.gsdesk"


def test_estimate_is_labelled_and_writes_its_fixes(run_cli, site, tmp_path):
    _, text, _ = run_cli("estimate", site, "--method", "wknn", "--out", tmp_path / "fixes.csv")
    result = json.loads(run_cli("estimate", site, "--method", "wknn", "--json")[1])
    assert f"Estimated mean error: {result['mean']:.2f} m" in text
    assert result["intervals"]["mean"][0] < result["mean"] < result["intervals"]["mean"][1]
    assert len((tmp_path / "fixes.csv").read_text().splitlines()) == 71


def test_what_if_counts_the_fixes_lost(run_cli, site):
    options = [word for ap in APS for word in ("--off", ap)]
    methods = json.loads(run_cli("what-if", site, *options, "--json")[1])["methods"]
    assert [(m["before"]["no_fix"], m["after"]["no_fix"]) for m in methods.values()] == [(0, 1)] * 2
    assert "nan" not in run_cli("what-if", site, *options)[1]


def test_rank_aps_and_drift(run_cli, site):
    ranked = json.loads(run_cli("rank-aps", site, "--method", "wknn", "--json")[1])["losses"]
    lines = run_cli("rank-aps", site, "--method", "wknn", "--top", 2)[1].splitlines()
    assert [line.split()[-1] for line in lines[2:]] == [loss["ap"] for loss in ranked[:2]]
    assert "8 of 8 APs could be checked" in run_cli("drift", site)[1]


@pytest.mark.parametrize(
    "line",
    [
        ["what-if"],
        ["what-if", "--corrupt", "nan"],
        ["estimate", "--map", "missing"],
        ["rank-aps", "--method", "magic"],
        ["drift", "missing.csv"],
    ],
)
def test_bad_input_gets_a_message(run_cli, site, line):
    status, out, error = run_cli(line[0], site, *line[1:])
    assert (status, out) == (1, "")
    assert error.startswith("Error: ") and "unexpected" not in error
