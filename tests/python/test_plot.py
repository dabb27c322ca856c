"""drmax.plot, and the worked example."""

import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import drmax
import drmax.plot
from tests.python.problems import GUARDS, SQUARE, guards, guards_model, quadratic

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(autouse=True)
def headless():
    plt.switch_backend("Agg")
    yield
    plt.close("all")


def test_progress_ends_at_the_result():
    result = drmax.maximize(*quadratic(3, budget=1))
    bound, best = drmax.plot.progress(result).lines
    assert (bound.get_ydata()[-1], best.get_ydata()[-1]) == (result.bound, result.fun)


def test_boxes_are_in_the_users_variables():
    def reflected(x):  # DR-submodular only once a variable is reflected
        value, gradient = guards([x[0], 5 - x[1]])
        return value, [gradient[0], -gradient[1]]

    result = drmax.maximize(reflected, [(0, 1), (4, 5)], ([1, -1], None, -3.5))
    assert result.success
    assert len(result.boxes) > 0
    assert (np.array([0, 4]) <= result.boxes[:, 0]).all()
    assert (result.boxes[:, 0] <= result.boxes[:, 1]).all()
    assert (result.boxes[:, 1] <= np.array([1, 5])).all()
    assert len(drmax.plot.boxes(result, reflected).collections[-1].get_paths()) == len(result.boxes)


def test_boxes_of_a_file_have_its_names(tmp_path):
    guards_model().write(str(tmp_path / "guards.nl"), io_options={"symbolic_solver_labels": True})
    ax = drmax.plot.boxes(drmax.solve(tmp_path / "guards.nl"), tmp_path / "guards.nl")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("effort[0]", "effort[1]")
    assert ax.collections[0].zmax == pytest.approx(guards([1, 1])[0])


def test_what_cannot_be_drawn_is_named():
    with pytest.raises(ValueError, match="two variables"):
        drmax.plot.boxes(drmax.maximize(*quadratic(3, budget=1)), guards)
    with pytest.raises(ValueError, match="infeasible"):
        drmax.plot.progress(drmax.maximize(guards, SQUARE, ([1, 1], 3, 4)))
    assert drmax.maximize(guards, *GUARDS).boxes.shape[1:] == (2, 2)


def test_karate_club_beats_greedy(tmp_path, capsys):
    runpy.run_path(str(EXAMPLES / "karate_club.py"))["main"](str(tmp_path / "club.png"))
    greedy, optimum, bound = map(float, re.findall(r"\d+\.\d\d", capsys.readouterr().out))
    assert greedy < optimum <= bound <= optimum + 0.011
    assert plt.imread(tmp_path / "club.png").std() > 0
