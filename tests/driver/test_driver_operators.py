"""Operators that Pyomo cannot write."""

import math

import pytest

HEADER = "g3 1 1 0; 2 1 1 0 1; 0 1; 0 0; 0 2 0; 0 0 0 1; 0 0 0 0 0; 2 0; 0 0; 0 0 0 0 0"


@pytest.mark.parametrize(
    ("term", "bounds", "total", "best"),
    [
        ("o79;{}", "2 0", 3, 2 / (1 + math.exp(-1.5))),
        ("o16;o79;{}", "0 -2000 0", -3, -2 / (1 + math.exp(1.5))),
        ("o43;o79;{}", "0 -2000 2000", 0, -2 * math.log(2)),
        ("o80;{};n0.5", "0 0 9", 8, 4),
        ("o80;{};n2", "0 -9 0", -6, -18),
        ("o80;{};n-1", "0 -9 -1", -8, -0.5),
    ],
)
def test_the_class_is_proved_where_the_bounds_give_it(drmax, tmp_path, term, bounds, total, best):
    objective = f"o0;{term.format('v0')};{term.format('v1')}"
    records = f"{HEADER};C0;n0;O0 1;{objective};r;4 {total};b;{bounds};{bounds};J0 2;0 1;1 1;"
    (tmp_path / "model.nl").write_text(records.replace(";", "\n"))
    report = drmax("model.nl").report
    assert (report["status"], report["assumption"]) == ("optimal", "proved")
    assert report["objective"] == pytest.approx(best, rel=1e-4)
    assert report["bound"] >= best
