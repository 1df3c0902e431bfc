import numpy as np
import shapely

from gsdesk.example.layout import read_description, wall_segments
from gsdesk.example.radio import Radio
from gsdesk.example.site import example_project
from tests.sameness import assert_same


def test_the_seed_decides_the_site(example):
    assert_same(example, example_project())
    assert example_project(seed=1).raw_scans.digest != example.raw_scans.digest


def test_it_is_labelled_as_simulated(example):
    assert example.simulated and "simulated" in example.name


def test_a_fifth_of_the_grid_is_surveyed_and_some_readings_are_missed(example):
    surveyed = example.radio_map()
    assert len(surveyed) == round(len(example.points) / 5)
    assert ((surveyed.hearing < 1) & (surveyed.mean > -70)).any()


def test_a_wall_costs_what_the_description_says():
    site = read_description()
    site["radio"]["shadowing_db"] = 0
    site["aps"] = [[9, 26]]
    same_room, next_room = Radio(site, np.random.default_rng(0)).true_dbm(
        np.array([[6, 26], [12, 26]])
    )
    np.testing.assert_allclose(same_room - next_room, site["radio"]["wall_db"])


def test_the_test_walks_use_the_doors():
    site = read_description()
    walls = shapely.MultiLineString(wall_segments(site).tolist())
    assert not walls.intersects(shapely.MultiLineString(site["test"]["walks"]))
