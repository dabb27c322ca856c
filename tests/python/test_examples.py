"""The five short examples, run as scripts."""

import runpy
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch):
    mpl.use("Agg")
    monkeypatch.chdir(tmp_path)
    yield lambda name: runpy.run_path(str(EXAMPLES / f"{name}.py"))
    plt.close("all")


@pytest.mark.parametrize(
    ("name", "count"), [("representative_rows", 10), ("sensors", 8), ("design_of_experiments", 18), ("seeds", 5)]
)
def test_a_choice_is_certified(run, name, count):
    result = run(name)["result"]
    assert (result.status, result.assumption, len(result.selected)) == ("optimal", "proved", count)


def test_the_media_budget_is_certified_and_drawn(run):
    curve = run("media_budget")["curve"]
    assert {(result.status, result.assumption) for result in curve} == {("optimal", "proved")}
    assert curve.to_frame().fun.is_monotonic_increasing
    assert plt.imread("media_budget.png").std() > 0
