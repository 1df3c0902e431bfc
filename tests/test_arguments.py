"""Bad arguments from Python are refused by name, and never misread."""

from pathlib import Path

import numpy as np
import pytest

from gsdesk import Budget, Grid, InputError, Points, Project, import_scans, lay_grids, spend_budget
from tests.planning.sites import lattice, room

SITE = room(points=lattice(3, 3))
CALLS = {
    Points.at: {"xy": [(0, 0), (1, 0)]},
    Grid: {"spacing": 2},
    Budget: {"amount": 2},
    lay_grids: {"project": SITE, "grid": Grid(2)},
    spend_budget: {"project": SITE, "budget": Budget(2)},
    import_scans: {"project": SITE, "paths": "scans.csv"},
}
BAD = {
    Points.at: {
        "xy": [[(0, 0, 1), (1, 0, 1)], [(0, 0), (1,)], [1, 2, 3], "here", None, 5, {"x": 1}],
        "floor": [1, None, ["0"]],
        "names": ["ab", 7, ["a", "b", "c"]],
        "role": ["tests", None],
    },
    Grid: {"spacing": ["2", None], "angle": ["x"], "clearance": [None], "offset": [1, (1,), "12"]},
    Budget: {"amount": ["20%", None], "unit": ["hours", None]},
    lay_grids: {"project": ["a.gsdesk"], "grid": [2.0, None], "floor": [0, "9"], "role": ["x"]},
    spend_budget: {
        "project": [None],
        "budget": [20, "20%"],
        "how": ["best"],
        "seed": [None, 1.5, -1],
        "top_up": ["yes"],
        "pace": [1.0],
        "progress": [print, None],
    },
    import_scans: {
        "project": ["a.gsdesk"],
        "paths": [None, 7, [], [None]],
        "role": [None],
        "format": [1],
        "floor": [0, 1],
        "unit": [["m"]],
        "scale": ["2"],
        "preset": [{"unit": "ft"}, Path("tablet.json")],
        "on_warning": [True],
        "progress": [print],
    },
}


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__qualname__)
def test_bad_arguments_are_refused(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scans.csv").write_text("x,y,AP1,AP2\n0,0,-50,-60\n")
    function(**CALLS[function])
    for name, values in BAD[function].items():
        for value in values:
            with pytest.raises(InputError):
                function(**CALLS[function] | {name: value})


def test_numpy_numbers_are_numbers():
    site = lay_grids(SITE, Grid(np.float32(2), offset=np.zeros(2)))
    assert spend_budget(site, Budget(np.int64(3)), seed=np.int64(1)).chosen == 3


def test_points_on_a_floor_that_is_not_listed_can_be_chosen_from():
    choice = spend_budget(Project(points=Points.at(lattice(3, 3), "7")), Budget(2))
    assert (choice.project.floor_names, choice.route.stops) == (["7"], 2)
