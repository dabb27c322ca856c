"""The problems that the tests of the Python package share."""

import numpy as np
import pyomo.environ as pyo

SQUARE = [(0, 1), (0, 1)]
GUARDS = SQUARE, ([1, 1], 0, 1.5)
OPTIMUM = 0.8125  # at (0.5, 1)


def guards(x):
    a, b = 1 - 0.5 * x[0], 1 - 0.75 * x[1]
    return 1 - a * b, [0.5 * b, 0.75 * a]


def model_of(value, n, budget, sense=pyo.maximize):
    model = pyo.ConcreteModel()
    model.effort = pyo.Var(range(n), bounds=(0, 1))
    model.budget = pyo.Constraint(expr=sum(model.effort.values()) <= budget)
    model.value = pyo.Objective(expr=-int(sense) * value(model.effort), sense=sense)
    return model


def guards_model(sense=pyo.maximize):
    return model_of(lambda x: guards(x)[0], 2, 1.5, sense)


def random_hessian(n, seed):
    half = -np.random.default_rng(seed).random((n, n))
    return (half + half.T) / 2


def quadratic(n, budget, seed=0):
    """A non-concave, non-monotone function with its bounds and its budget row."""
    hessian = random_hessian(n, seed)
    slope = -0.4 * hessian.sum(axis=1)

    def fun(x):
        return slope @ x + x @ hessian @ x / 2, slope + hessian @ x

    return fun, [(0, 1)] * n, (np.ones(n), 0, budget)


def quadratic_model(n, budget, seed=0, sense=pyo.maximize):
    hessian = random_hessian(n, seed)
    slope = -0.4 * hessian.sum(axis=1)

    def value(x):
        return sum(x[i] * (slope[i] + sum(hessian[i, j] / 2 * x[j] for j in range(n))) for i in range(n))

    return model_of(value, n, budget, sense)


def hard_file(folder, n=70):
    """At the default size, a model that no test waits for."""
    path = folder / "hard.nl"
    quadratic_model(n, n / 2).write(str(path))
    return path
