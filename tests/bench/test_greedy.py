"""The benchmark beside lazy greedy, on a tiny matrix."""

import itertools

import pytest

from bench import greedy


@pytest.mark.parametrize("kind", ["clusters", "square"])
def test_a_measurement_gives_the_best_value_and_its_bound(kind):
    matrix = greedy.similarities(kind, 12, 1)
    best = max(matrix[:, list(chosen)].max(axis=1).sum() for chosen in itertools.combinations(range(12), 3))
    outcome = greedy.measure("drmax", kind, 12, 3, 1, 60)
    assert outcome.value == pytest.approx(best, rel=1e-4)
    assert best - 1e-9 <= outcome.bound <= best * (1 + 2e-4)


def test_it_says_how_to_get_a_rival(monkeypatch, capsys):
    monkeypatch.setattr(greedy, "RIVALS", {})
    with pytest.raises(SystemExit):
        greedy.main([])
    assert "pip install" in capsys.readouterr().err
