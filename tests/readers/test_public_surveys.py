"""The public surveys import as they stand, with the counts that plain tools give."""

import re

import pandas as pd
import pytest

from benchmarks.sites import SITES

TABLES = {
    "hcxy": ("^MAC", ["ECoord", "NCoord"]),
    "office": ("RSS", ["X", "Y"]),
    "corridor": ("RSS", ["X", "Y"]),
    "dsi1": ("^AP", ["x", "y"]),
    "lib1": ("^AP", ["x", "y"]),
    "tut3": ("^AP", ["x", "y"]),
    "uji": ("^WAP", ["LONGITUDE", "LATITUDE"]),
}


@pytest.mark.parametrize("role", ["survey", "test"])
@pytest.mark.parametrize("name", TABLES)
def test_tables_agree_with_pandas(read, shared_data, name, role):
    path, (aps, position) = shared_data / name / getattr(SITES[name], role), TABLES[name]
    table = pd.read_csv(path)
    levels = table.filter(regex=aps).to_numpy(float)
    heard = (levels > -105) & (levels < 0)
    scans = read.paths(path, role=role).raw_scans
    assert scans.counts.tolist() == heard.sum(axis=1).tolist()
    assert (scans.rss == levels[heard].astype("float32")).all()
    assert len(set(scans.ap.tolist())) == heard.any(axis=0).sum()
    assert abs(scans.xy - table[position].to_numpy()).max() < 1e-6


def test_a_folder_of_logs_and_maps_agrees_with_a_count_of_its_lines(read, shared_data):
    lines = (shared_data / "airplace" / "rss-log-mymap").read_text()
    readings = set(re.findall(r"(?m)^(\d+) \S+ \S+ (\S+) ", lines))
    project = read.paths(shared_data / "airplace")
    assert len(project.raw_scans.ap) == len(readings)
    assert len(project.raw_scans) == len({time for time, _ in readings})
    assert len(project.maps) == 2 and project.floors[0].plan.calibrated
