"""A stand-in for the solver, for what the real one cannot be made to do: each of its models is a shell script."""

import csv
import json

import pytest

from drmax.suite import main

SCRIPTED_SOLVER = """#!/bin/sh
for word; do report=${word#report=}; done
. "$2"
"""


class Suite:
    def __init__(self, root):
        self.root = root
        self.folder = root / "models"
        self.folder.mkdir()
        self.solver = root / "solver"
        self.solver.write_text(SCRIPTED_SOLVER)
        self.solver.chmod(0o755)

    def script(self, name, commands):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(commands + "\n")

    def answer(self, name, objective=None, bound=None, code=0, first=":"):
        bound = objective if bound is None else bound
        report = {"status": "any", "code": code, "message": f"code {code}", "objective": objective, "bound": bound}
        self.script(name, f"{first}\necho '{json.dumps(report)}' >\"$report\"")

    def arguments(self, *words):
        return [str(word) for word in (self.folder, "--solver", self.solver, "--csv", self.root / "out.csv", *words)]

    def run(self, *words):
        return main(self.arguments(*words))

    def column(self, heading):
        with (self.root / "out.csv").open(encoding="utf-8", newline="") as file:
            return {row["model"]: row[heading] for row in csv.DictReader(file)}


@pytest.fixture
def suite(tmp_path, monkeypatch):
    monkeypatch.delenv("drmax_options", raising=False)
    return Suite(tmp_path)
