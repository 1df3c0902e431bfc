import json

import pytest

from gsdesk.storage.project_file import save_project
from gsdesk.writers.formats.registry import FORMATS
from tests.writers.export.site import B, tiny_site


@pytest.fixture
def project(tmp_path):
    save_project(tiny_site(), tmp_path / "site.gsdesk")
    return tmp_path / "site.gsdesk"


def test_it_writes_the_surveyed_points_as_a_wide_table(run_cli, project, tmp_path):
    before = project.read_bytes()
    status, out, err = run_cli("export", project, tmp_path / "map.csv")
    assert (status, err) == (0, "")
    assert out == f"Exported 4 points and 3 APs of the map 'survey':\n  {tmp_path / 'map.csv'}\n"
    assert (tmp_path / "map.csv").read_text().startswith("x,y,floor,")
    assert project.read_bytes() == before


def test_json_lists_the_files_and_warnings_go_to_standard_error(run_cli, project, tmp_path):
    choice = ["--map", "fine", "--format", "uji", "--floor", "-1", "--ap", B, "--json"]
    status, out, err = run_cli("export", project, tmp_path / "map.csv", *choice)
    result = json.loads(out)
    assert status == 0 and "far from any data" in err
    assert result["files"] == [str(tmp_path / name) for name in ("map.csv", "map-columns.json")]
    assert [result[key] for key in ("map", "floors", "points", "aps")] == ["fine", ["-1"], 3, 1]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("site.gsdesk", "is a gsdesk project"),
        ("no/map.csv", "cannot be written"),
        ("x", "--format"),
    ],
)
def test_a_bad_place_is_a_message(run_cli, project, tmp_path, name, message):
    status, out, err = run_cli("export", project, tmp_path / name)
    assert (status, out) == (1, "") and message in err
    assert list(tmp_path.iterdir()) == [project]


def test_help_names_every_format(run_cli):
    words = run_cli("export", "--help")[1].replace(",", " ").replace(".", " ").split()
    assert set(FORMATS) <= set(words)
