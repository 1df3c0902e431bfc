import json

import pytest

from gsdesk.storage.project_file import load_project

TABLE = "x,y,AP1,AP2\n0,0,-50,-60\n10,0,-51,\n"


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    (tmp_path / "a.csv").write_text(TABLE)
    return tmp_path / "site.gsdesk"


def test_import_creates_the_project_and_reports_in_json(run_cli, site):
    status, out, _ = run_cli(
        "import", site, "a.csv", "--unit", "ft", "--scale", 2, "--floor", "B1", "--json"
    )
    assert status == 0
    assert (
        json.loads(out).items() >= {"scans": 2, "readings": 3, "aps": 2, "floors": ["B1"]}.items()
    )
    assert load_project(site).raw_scans.xy[1, 0] == pytest.approx(6.096)


def test_a_second_import_adds_nothing_unless_it_replaces_the_first(run_cli, site):
    run_cli("import", site, "a.csv")
    status, out, err = run_cli("import", site, "a.csv")
    assert (status, out) == (0, "Imported nothing new.\n") and "already imported" in err
    assert run_cli("import", site, "a.csv", "--replace", "--scale", 0.5)[0] == 0
    assert load_project(site).raw_scans.xy[:, 0].tolist() == [0, 5]


def test_a_replacement_that_fails_keeps_the_earlier_scans(run_cli, site):
    site.with_name("px.csv").write_text("x (px),y (px),AP1\n10,10,-50\n")
    run_cli("import", site, "px.csv", "--scale", 0.1)
    assert run_cli("import", site, "px.csv", "a.csv", "--replace", "--skip-bad")[0] == 0
    assert len(load_project(site).raw_scans) == 3


def test_a_failed_import_changes_nothing(run_cli, site):
    site.with_name("b.csv").write_text("x,y,AP1\n1,1,-50\n2,2,weak\n")
    assert run_cli("import", site, "a.csv", "b.csv")[0] == 1 and not site.exists()
    run_cli("import", site, "a.csv")
    before = site.read_bytes()
    status, _, err = run_cli("import", site, "b.csv")
    assert status == 1 and "b.csv, line 3: Column 'AP1': 'weak' is not a number" in err
    assert run_cli("import", site, "b.csv", "--skip-bad", "--dry-run")[0] == 0
    assert site.read_bytes() == before
    status, _, err = run_cli("import", site, "b.csv", "--skip-bad")
    assert status == 0 and "line 3" in err and len(load_project(site).raw_scans) == 3


def test_corrections_are_kept_as_a_preset(run_cli, site):
    site.with_name("b.csv").write_text("Quer,Hoch,AP1\n1,2,70\n")
    corrections = ["--column", "Quer=x", "--column", "Hoch=y", "--signal", "negated", "--scale", 2]
    assert (
        run_cli(
            "import", site, "b.csv", *corrections, "--save-preset", "../my: tablet", "--dry-run"
        )[0]
        == 0
    )
    assert not site.exists() and len(list(site.parent.glob("config/gsdesk/presets/*.json"))) == 1
    assert run_cli("import", site, "b.csv", "--preset", "../my: tablet")[0] == 0
    scans = load_project(site).raw_scans
    assert (scans.xy.tolist(), scans.readings(0)) == ([[2, 4]], {"AP1": -70})


@pytest.mark.parametrize(
    "preset",
    [
        "[1]",
        "{",
        '{"scale": "big"}',
        '{"colums": {}}',
        '{"unit": "league"}',
        '{"columns": 3}',
        "null",
    ],
)
def test_a_bad_preset_is_named(run_cli, site, preset):
    site.with_name("p.json").write_text(preset)
    status, _, err = run_cli("import", site, "a.csv", "--preset", "p.json")
    assert status == 1 and err.startswith("Error: p.json")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["missing.csv"], 1), (["a.csv", "--scale", "nan"], 1), (["a.csv", "--column", "Q=x"], 1),
     (["a.csv", "--column", "x=colour"], 1), (["a.csv", "--encoding", "rot13"], 1),
     (["a.csv", "--encoding", "utf-16"], 1), (["a.csv", "--not-heard", "inf"], 1),
     (["a.csv", "--role", "other"], 2), (["a.csv", "--column", "x"], 2), ([], 2)],
)  # fmt: skip
def test_odd_arguments(run_cli, site, arguments, status):
    result = run_cli("import", site, *arguments)
    assert result[0] == status and "unexpected" not in result[2] and not site.exists()
