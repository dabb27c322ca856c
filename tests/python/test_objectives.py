"""Objectives from data, against their definitions and against enumeration."""

import itertools
import pickle
import subprocess
import sys
import unittest.mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.optimize import Bounds

import drmax
from drmax.objectives import AOptimal, Coverage, Cut, DOptimal, Entropy, FacilityLocation, Influence, Saturating

N = 9


def cases(rng):
    """Each objective, and its definition for a list of items, which may repeat."""
    a, w = rng.random((12, N)) * (rng.random((12, N)) < 0.6), rng.random(12)
    a[0], a[1, 0] = 0, 1
    v = rng.normal(size=(N, 3))
    c = v @ v.T + 0.5 * np.eye(N)
    graph, arcs = (nx.gnp_random_graph(N, 0.4, int(rng.integers(99)), directed) for directed in (False, True))
    for edge in graph.edges:
        graph.edges[edge]["weight"] = rng.normal()

    def information(s):
        return 0.01 * np.eye(3) + v[s].T @ v[s]

    def saturating(name, curve):
        return Saturating(scipy.sparse.coo_array(a), name, w), lambda s: w @ curve(a[:, s].sum(axis=1))

    def served(s):
        return a[:, s].max(axis=1, initial=0).sum()

    return {
        "location": (FacilityLocation(a), served),
        "sparse location": (FacilityLocation(scipy.sparse.csc_array(a)), served),
        "coverage": (Coverage(a, w), lambda s: w @ (1 - (1 - a[:, s]).prod(axis=1))),
        "sqrt": saturating("sqrt", np.sqrt),
        "log1p": saturating("log1p", np.log1p),
        "exp": saturating("exp", lambda t: 1 - np.exp(-t)),
        "logit": saturating("logit", lambda t: t / (1 + t)),
        "d": (DOptimal(v, 0.01), lambda s: np.linalg.slogdet(information(s))[1]),
        "a": (AOptimal(v, 0.01), lambda s: -np.trace(np.linalg.inv(information(s)))),
        "entropy": (Entropy(c), lambda s: np.linalg.slogdet(c[s][:, s])[1]),
        "cut": (Cut(graph), lambda s: nx.cut_size(graph, s, weight="weight")),
        "arcs": (Cut(arcs), lambda s: len(list(nx.edge_boundary(arcs, s)))),
        "influence": (Influence(arcs, 1, 2), lambda s: len(set(s).union(*(nx.descendants(arcs, k) for k in s)))),
    }


KINDS = list(cases(np.random.default_rng(0)))
SUBSETS = [list(s) for size in range(N + 1) for s in itertools.combinations(range(N), size)]


def assert_best(result, best):
    assert (result.status, result.assumption) == ("optimal", "proved"), result.message
    assert result.fun == pytest.approx(best, rel=1e-4, abs=1e-6)
    assert result.bound >= best - 1e-9


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_counts_budgets_and_targets_agree_with_enumeration(kind, seed):
    rng = np.random.default_rng(seed)
    (objective, definition), costs = cases(rng)[kind], rng.integers(1, 6, N)
    values = np.array([definition(s) for s in SUBSETS])
    spent, sizes = np.array([costs[s].sum() for s in SUBSETS]), np.array(list(map(len, SUBSETS)))
    assert [objective(set(s)) for s in SUBSETS[::17]] == pytest.approx(values[::17])
    result = drmax.select(objective, 4)
    assert_best(result, values[sizes == 4].max())
    assert result.gains == pytest.approx(
        [result.fun - definition(sorted({*result.selected} - {k})) for k in result.selected]
    )
    assert_best(drmax.select(objective, budget=9, costs=costs), values[spent <= 9].max())
    target = np.quantile(values, 0.8) - 1e-4
    cheapest = drmax.select(objective, target=target, costs=costs)
    assert (cheapest.status, cheapest.fun, cheapest.cost) == ("optimal", spent[values >= target].min(), cheapest.fun)
    assert cheapest.value == pytest.approx(definition(cheapest.selected))


@pytest.mark.parametrize("kind", KINDS)
def test_the_best_solutions_come_in_order(kind):
    objective, definition = cases(np.random.default_rng(5))[kind]
    for limit, allows in ({"count": 3}, lambda size: size == 3), ({"budget": 3}, lambda size: size <= 3):
        ranking = drmax.select(objective, solutions=6, mipgap=1e-8, **limit).solutions
        values = sorted((definition(s) for s in SUBSETS if allows(len(s))), reverse=True)
        assert [each.fun for each in ranking] == pytest.approx(values[:6], abs=2e-6)
        assert all(each.bound >= value - 1e-9 for each, value in zip(ranking, values, strict=False))
        assert len({tuple(each.selected) for each in ranking}) == 6


@pytest.mark.parametrize("kind", ["coverage", "sqrt", "logit", "d", "a"])
def test_repeats_agree_with_enumeration(kind):
    objective, definition = cases(np.random.default_rng(7))[kind]
    values = sorted((definition(list(s)) for s in itertools.combinations_with_replacement(range(N), 5)), reverse=True)
    result = drmax.select(objective, 5, repeats=True, solutions=4, mipgap=1e-8)
    assert [each.fun for each in result.solutions] == pytest.approx(values[:4])
    assert definition(result.selected) == pytest.approx(values[0])


@pytest.mark.parametrize("pair", [("location", "coverage"), ("d", "entropy"), ("cut", "sqrt"), ("a", "location")])
def test_sums_and_multiples_agree_with_enumeration(pair):
    (f, first), (g, second) = map(cases(np.random.default_rng(3)).get, pair)
    total = pickle.loads(pickle.dumps(sum([np.float64(2) * f, g / 4]) - 1))
    assert_best(drmax.select(total, 4), max(2 * first(s) + second(s) / 4 - 1 for s in SUBSETS if len(s) == 4))


@pytest.mark.parametrize("kind", KINDS)
def test_maximize_takes_fractions(kind):
    objective, _ = cases(np.random.default_rng(1))[kind]
    result = drmax.maximize(objective, [(0, 1)] * N, (np.ones(N), 0, 2.5))
    assert (result.status, result.assumption) == ("optimal", "proved")
    assert objective(result.x) == pytest.approx(result.fun)


@pytest.mark.parametrize("seed", range(6))
def test_a_large_table_loses_no_site_that_it_needs(seed):
    rng = np.random.default_rng(seed)
    clients, sites, costs = rng.random((1500, 1, 2)), rng.random((30, 2)), rng.integers(1, 4, 30)
    benefits = np.exp(-3 * np.linalg.norm(clients - sites, axis=2)) if seed % 3 else rng.random((1500, 30)) ** 12
    limits = {"count": 4, "include": [7], "exclude": [3]} if seed % 2 else {"budget": 5, "costs": costs}
    result = drmax.select(2 * FacilityLocation(benefits), mipgap=1e-9, **limits)
    assert_best(result, drmax.select(2 * FacilityLocation(scipy.sparse.csr_array(benefits)), mipgap=1e-9, **limits).fun)


def test_labels_come_back_and_line_things_up():
    frame = pd.DataFrame([[3, 0, 1], [0, 2, 1.5]], index=["north", "south"], columns=["a", "<b>", "c"])
    total = FacilityLocation(frame) + Coverage(frame[["c", "a", "<b>"]] > 2, pd.Series({"south": 0, "north": 10}))
    assert total({"a"}) == total(pd.Series({"c": 0, "a": 1, "<b>": 0})) == 13
    result = drmax.select(total, budget=3, costs={"c": 5, "<b>": 2, "a": 1})
    assert (result.selected, result.fun, result.cost) == (["a", "<b>"], 15, 3)
    assert result.to_frame().gain.to_dict() == {"a": 13, "<b>": 2}
    assert str(result).startswith("optimal: objective 15, bound 15")
    assert "&lt;b&gt;" in result._repr_html_()
    at_most_one = (pd.Series({"<b>": 1, "a": 1}), 0, 1)
    assert drmax.select(total, 2, constraints=at_most_one).selected == ["a", "c"]
    assert drmax.select(total, 1, include="c").selected == ["c"]


def test_an_influence_says_what_its_certificate_is_for():
    path = Influence(nx.path_graph("abc"), 0.5, scenarios=4000, seed=1)
    assert path({"a"}) == pytest.approx(1.75, abs=0.05)
    result = drmax.select(path, 1)
    assert result.selected == ["b"]
    assert "4000 sampled cascades" in result.message
    assert "4000 sampled cascades" in str(result)


def test_a_function_of_a_set_needs_no_more():
    words, calls = {"cat": "cat", "cart": "cart", "dog": "dog", "god": "god", "tree": "tree"}, []

    def letters(chosen):
        calls.append(chosen)
        return len(set("".join(chosen)))

    result = drmax.select(letters, 2, items=words, solutions=3)
    assert ([each.fun for each in result.solutions], result.assumption) == ([7, 7, 6], "sampled")
    assert len(calls) == len(set(calls))
    assert drmax.select(letters, target=8, items=words).fun == 3


def test_an_impossible_choice_names_its_conflict():
    objective = Coverage(pd.DataFrame(np.eye(4), columns=list("abcd")))
    result = drmax.select(objective, budget=3, costs=[1, 2, 2, 0], include=["a", "b", "c"], exclude="d")
    assert (result.status, result.selected, result.solutions) == ("infeasible", [], [])
    assert result.conflict.rows == ["budget"]
    assert "the row budget; the lower bounds of a, b, c" in str(result)


def test_a_sweep_keeps_the_order_of_its_budgets(capsys):
    objective, definition = cases(np.random.default_rng(2))["coverage"]
    curve = drmax.sweep(objective, [3, 1, 2])
    best = [max(definition(s) for s in SUBSETS if len(s) <= size) for size in (3, 1, 2)]
    assert [each.fun for each in curve] == pytest.approx(best, rel=1e-4)
    assert curve.to_frame().fun[1] == curve[1].fun
    assert "/3" in capsys.readouterr().err


def test_a_sweep_serves_amounts():
    curve = drmax.sweep(lambda x: np.sqrt(x).sum(), [2, 6], costs=[1, 2], bounds=[(0, 9)] * 2, progress=False)
    assert [each.fun for each in curve] == pytest.approx([3**0.5, 3], rel=1e-4)


@pytest.mark.parametrize("size", [{"costs": [1, 1]}, {"x0": [0, 0]}, {"constraints": ([1, 0], 0, 9)}])
def test_one_bound_stands_for_all_in_a_sweep(size):
    curve = drmax.sweep(lambda x: np.sqrt(x).sum(), [2], bounds=Bounds(0, 9), progress=False, **size)
    assert curve[0].fun == pytest.approx(2, rel=1e-4)


LABELLED = pd.DataFrame([[1, 0.5], [0, 0.5]], index=["r", "s"], columns=["a", "b"])


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: FacilityLocation(LABELLED.replace(0, np.nan)), "row 's' and column 'a' is missing"),
        (lambda: FacilityLocation(LABELLED.astype("Float64").replace(0, pd.NA)), "row 's' and column 'a' is missing"),
        (lambda: FacilityLocation(LABELLED - 0.25), "row 's' and column 'a' is -0.25, but must be at least 0"),
        (lambda: Coverage(scipy.sparse.csr_array([[0, 0], [0, 2]])), "row 1 and column 1 is 2, but must be at most 1"),
        (lambda: Coverage(LABELLED.reset_index()), "the column 'index' of chances holds no numbers"),
        (lambda: Coverage(LABELLED, {"r": 1}), "weights has nothing for 's'"),
        (lambda: Coverage(LABELLED, [1, 2, 3]), "for each of 2: 'r', 's'"),
        (lambda: Coverage([1, 0]), r"the shape \(2,\)"),
        (lambda: Coverage(LABELLED.set_axis(["a", "a"], axis=1)), "'a' occurs twice"),
        (lambda: Saturating(LABELLED, "log"), "one of 'sqrt'"),
        (lambda: DOptimal([[1, 2], [2, 4]]), "depend on each other"),
        (lambda: Entropy(LABELLED), "not symmetric"),
        (lambda: Entropy([[1, 2], [2, 1]]), "not positive semidefinite"),
        (lambda: Influence(nx.path_graph(2), "p"), r"\(0, 1\) is missing"),
        (lambda: Influence(nx.path_graph(2), 2), "at most 1"),
        (lambda: Coverage(LABELLED) + Coverage(LABELLED.T), "names 'r'"),
        (lambda: drmax.select(Coverage(LABELLED), 1, include=["z"]), "include names 'z'"),
        (lambda: drmax.select(Coverage(LABELLED), 1.5), "count is 1.5"),
        (lambda: drmax.select(Coverage(LABELLED), costs=[1, 2]), "needs a budget"),
        (lambda: drmax.select(FacilityLocation(LABELLED), 2, repeats=True), "at most once"),
        (lambda: drmax.select(len, 2), "needs items="),
        (lambda: drmax.select(DOptimal(np.eye(3)), 2), "count is 2, .* at least 3, .* or give a ridge"),
        (lambda: drmax.select(AOptimal(np.eye(3)) + DOptimal(np.eye(3), 1), 2), "at least 3"),
        (lambda: drmax.sweep(np.sum, [1], costs=[1, 2, 3], bounds=[(0, 1)] * 2), "costs has the shape .* each of 2"),
        (lambda: drmax.sweep(Coverage(LABELLED), [1], bounds=[(0, 1)] * 3), "2 items, but there are bounds for 3"),
    ],
)
def test_bad_data_are_named(attempt, words):
    with pytest.raises(ValueError, match=words):
        attempt()


def test_numpy_is_all_that_it_needs(build_dir):
    script = """
import sys
import unittest.mock
sys.modules.update(dict.fromkeys(["scipy", "pandas", "networkx", "tqdm", "matplotlib", "pyomo"]))
import drmax
print(drmax.sweep(drmax.objectives.Coverage([[1, 0], [0, 0.5]]), [1, 2]))
"""
    prelude = f"import sys; sys.path[:] = {sys.path!r}"
    done = subprocess.run([sys.executable, "-c", prelude + script], capture_output=True, text=True)
    assert "1.5" in done.stdout, done.stderr


DEPOTS = pd.DataFrame({"north": [9, 2, 0], "east": [5, 6, 4], "south": [0, 3, 8]})


def test_solutions_are_in_order_though_they_differ_by_less_than_the_gap():
    objective = FacilityLocation([[3, 9, 6, 9], [4, 2, 8, 2], [7, 5, 0, 0], [5, 6, 0, 9]]) + 1e6
    values = sorted((objective(set(pair)) for pair in itertools.combinations(range(4), 2)), reverse=True)
    listed = drmax.select(objective, 2, solutions=6).solutions
    assert [each.fun for each in listed] == values
    assert all(each.bound >= each.fun for each in listed)


def test_a_ridge_allows_fewer_runs_than_parameters():
    assert drmax.select(DOptimal(np.diag([1, 3, 2]), 0.1), 1).selected == [1]


def test_solutions_pass_over_singular_designs():
    listed = drmax.select(DOptimal([[1, 0], [0, 1], [2, 0]]), 2, solutions=2).solutions
    assert [each.selected for each in listed] == [[1, 2], [0, 1]]


def test_a_constraint_goes_by_labels_in_every_call():
    objective, south = FacilityLocation(DEPOTS), (pd.Series({"south": 1, "east": 0, "north": 0}), 1, 1)
    assert drmax.sweep(objective, [1], bounds=[(0, 1)] * 3, constraints=south)[0].x == pytest.approx([0, 0, 1])
    rows = pd.DataFrame({"south": [1, 0], "east": [0, 1]}, index=["a", "b"])
    sides = pd.Series({"b": 0, "a": 1})
    assert drmax.select(objective, 1, constraints=(rows, sides, sides)).selected == ["south"]


@pytest.mark.parametrize(
    ("benefits", "x0"),
    [(DEPOTS, ["south", "north"]), (DEPOTS, {"south", "north"}), (DEPOTS, [1, 0, 1]), (DEPOTS.to_numpy(), {0, 2})],
)
def test_a_start_may_name_its_items(benefits, x0, monkeypatch):
    ranked = unittest.mock.Mock()
    monkeypatch.setattr("drmax._select.ranked", ranked)
    drmax.select(FacilityLocation(benefits), 2, x0=x0)
    assert ranked.call_args.args[0].model.domain.start.tolist() == [1, 0, 1]


def test_a_mask_is_not_read_as_labels():
    assert drmax.select(FacilityLocation(DEPOTS.to_numpy()), 1, include=np.array([False, False, True])).selected == [2]
    mask = pd.Series({"south": True, "east": False, "north": False})
    assert drmax.select(FacilityLocation(DEPOTS), 1, include=mask).selected == ["south"]


def test_negative_amounts_are_refused():
    with pytest.raises(ValueError, match="'north' may be -1"):
        drmax.maximize(Coverage(DEPOTS / 10), [(-1, 1)] * 3, integrality=1)


def test_tables_as_read_csv_gives_them():
    chances = pd.DataFrame(np.eye(2), columns=["101", "102"], index=["a", "b"])
    objective = Coverage(chances, pd.DataFrame({"harm": [1, 5]}, index=["b", "a"]))
    assert drmax.select(objective, 1).selected == ["101"]
    with pytest.raises(ValueError, match="'101' and 101 differ in type"):
        drmax.select(objective, budget=1, costs=pd.Series([1, 1], [101, 102]))
    with pytest.raises(ValueError, match="Did you mean costs"):
        drmax.select(objective, budget=1, cost=[1, 1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"budget": 1, "include": [0, 1]}, "include cost 2, but the budget is 1"),
        ({"count": 1, "include": [0, 1]}, "2 items in include, but count is 1"),
        ({"target": 3, "exclude": [0]}, "give only 2; the target is 3"),
    ],
)
def test_an_impossible_choice_says_why_in_the_words_of_select(arguments, cause):
    assert cause in str(drmax.select(Coverage(np.eye(3)), **arguments))
