import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest

from drmax.suite import main

ROOT = Path(__file__).resolve().parents[2]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_ended(pid_file):
    try:
        return psutil.Process(int(pid_file.read_text())).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_solves_real_models_and_writes_nothing_beside_them(suite, drmax_exe, capsys):
    shutil.copytree(ROOT / "models/small", suite.folder / "a b=é", ignore=shutil.ignore_patterns("*.sol"))
    before = sorted(suite.folder.rglob("*"))
    assert main([str(suite.folder), "mipgap=1e-5", "--reports", str(suite.root / "reports")]) == 0
    assert "5 of 5 models pass" in capsys.readouterr().out
    assert sorted(suite.folder.rglob("*")) == before
    report = json.loads((suite.root / "reports/a b=é/cover-5-2-1.json").read_text())
    assert report["gap"] <= 1e-5
    assert "x[0]" in report["solution"]


def test_shows_why_the_real_solver_gave_no_answer(suite, drmax_exe):
    suite.solver = drmax_exe
    suite.script("damaged.nl", "var x;")
    shutil.copy(ROOT / "models/small/quad-5-2-1.nl", suite.folder)
    assert suite.run("evallim=1", "structure=0") == 1
    assert suite.column("status") == {"damaged.nl": "error", "quad-5-2-1.nl": "limit"}
    assert suite.run("mipgpa=1") == 1
    assert "mipgap" in suite.column("message")["quad-5-2-1.nl"]


def test_a_crash_or_a_hang_does_not_stop_the_rest(suite):
    child = suite.root / "child"
    suite.script("crash.nl", "ulimit -c 0; echo last words; kill -SEGV $$")
    suite.script("hang.nl", f"sleep 600 & echo $! >{child}; wait")
    suite.script("garbled.nl", 'echo "{" >"$report"')
    suite.answer("late failure.nl", 1, first="trap 'exit 3' EXIT")
    suite.answer("z.nl", 1)
    assert suite.run("--timeout", 1, "--jobs", 2, "--junit", suite.root / "out.xml") == 1
    assert suite.column("status") == {
        "crash.nl": "crashed",
        "garbled.nl": "error",
        "hang.nl": "hung",
        "late failure.nl": "error",
        "z.nl": "optimal",
    }
    assert suite.column("message")["crash.nl"] == "Segmentation fault: last words"
    junit = ElementTree.parse(suite.root / "out.xml").find("testsuite")
    assert [junit.get(key) for key in ("tests", "errors", "failures")] == ["5", "4", "0"]
    wait_for(lambda: has_ended(child))


def test_models_run_side_by_side(suite):
    for name, other in ("ab", "ba"):
        meet = f"touch {suite.root}/{name}; until [ -e {suite.root}/{other} ]; do sleep 0.01; done"
        suite.answer(f"{name}.nl", 1, first=meet)
    assert suite.run("--jobs", 2, "--timeout", 60) == 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_results_so_far_and_ends_the_solvers(suite, stop):
    solver = suite.root / "pid"
    suite.answer("a.nl", 1)
    suite.script("b.nl", f"sleep 0.2; echo $$ >{solver}.new; mv {solver}.new {solver}; sleep 600")
    suite.answer("c.nl", 1)
    with subprocess.Popen(
        [sys.executable, "-m", "drmax.suite", *suite.arguments("--jobs", 1)],
        env={**os.environ, "PYTHONPATH": str(ROOT / "python")},
    ) as process:
        wait_for(solver.exists)
        process.send_signal(stop)
        assert process.wait(60) == 130
    assert suite.column("status") == {"a.nl": "optimal", "b.nl": "skipped", "c.nl": "skipped"}
    assert has_ended(solver)


def test_the_users_options_come_after_our_defaults(suite, monkeypatch):
    monkeypatch.setenv("drmax_options", "timelim 7")
    suite.script("a.nl", 'echo "$drmax_options; $3; $4"')
    suite.run("mipgap=0.1", "--jobs", 1, "disable=ipopt, local")
    assert suite.column("message")["a.nl"].endswith("timelim=600 threads=1 timelim 7; mipgap=0.1; disable=ipopt, local")


@pytest.mark.parametrize(
    ("answer", "expected", "verdict"),
    [
        ({"objective": 100}, "100.005", "pass"),
        ({"objective": 100}, "100.02", "fail"),
        ({"objective": 100}, "99.98", "fail"),
        ({"objective": 0}, "0", "pass"),
        ({"objective": 100, "bound": 105}, "104", "pass"),
        ({"objective": 100, "bound": 95}, "96", "pass"),
        ({"objective": 100, "bound": 105, "code": 402}, "104", "fail"),
        ({"objective": 100, "bound": 105, "code": 402}, "104,limit", "pass"),
        ({"objective": 100, "bound": 105, "code": 402}, "106,limit", "fail"),
        ({"code": 472}, "106,limit", "fail"),
        ({"objective": 100}, "limit", "pass"),
        ({"objective": 100}, "infeasible", "fail"),
        ({"objective": 100}, "refused", "fail"),
        ({"code": 200}, "infeasible", "pass"),
        ({"code": 200}, "optimal", "fail"),
        ({"code": 300}, "unbounded", "pass"),
        ({"code": 510}, "refused", "pass"),
    ],
)
def test_expectations_decide_the_verdict(suite, answer, expected, verdict):
    suite.answer("a.nl", **answer)
    (suite.root / "expected.csv").write_text(f"a,{expected}")
    assert suite.run("--expect", suite.root / "expected.csv") == (verdict == "fail")
    assert suite.column("verdict") == {"a.nl": verdict}


def test_an_unlisted_model_must_be_solved_and_a_listed_one_must_exist(suite):
    suite.answer("solved.nl", 1)
    suite.answer("infeasible.nl", code=200)
    suite.script("._solved.nl", "exit 1")
    (suite.root / "expected.csv").write_text("gone,1")
    assert suite.run("--expect", suite.root / "expected.csv") == 1
    assert suite.column("verdict") == {"solved.nl": "pass", "infeasible.nl": "fail", "gone": "fail"}


def test_names_stay_text(suite, capsys):
    names = ["=1+1.nl", "'=a.nl", "-2.nl", "007.nl", '<a>&"b",c.nl', "ü 模型.nl", "a\x1b[2J\n.nl", "\udcff.nl"]
    for name in names:
        suite.answer(name, -1)
    assert suite.run("--junit", suite.root / "out.xml") == 0
    assert "\x1b" not in capsys.readouterr().out
    others = {*names[3:6], r"a\x1b[2J\n.nl", r"\udcff.nl"}
    assert suite.column("objective") == dict.fromkeys({"'=1+1.nl", "''=a.nl", "'-2.nl", *others}, "-1")
    cases = ElementTree.parse(suite.root / "out.xml").iter("testcase")
    assert {case.get("name") for case in cases} == {*names[:3], *others}
    shutil.copy(suite.root / "out.csv", suite.root / "earlier.csv")
    assert suite.run("--expect", suite.root / "earlier.csv") == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["second_folder"], "key=value"),
        (["logfile=log"], "all models would share"),
        (["timelim=soon"], "number of seconds"),
        (["--solver", "absent"], "absent is missing"),
        (["--junit", "absent/out.xml"], "cannot be written"),
        (["--junit", "models/a.nl"], "is a folder or a model"),
        (["--junit", "out.csv"], "different files"),
        (["--expect", "absent.csv"], "absent.csv cannot be read"),
    ],
)
def test_bad_arguments_are_named_before_any_solve(suite, words, cause, capsys, monkeypatch):
    monkeypatch.chdir(suite.root)
    suite.answer("a.nl", 1, first="touch solved")
    assert suite.run(*words) == 2
    assert cause in capsys.readouterr().err
    assert not Path("solved").exists()


def test_a_folder_without_models_is_an_error(suite, capsys):
    assert suite.run() == 2
    assert "no .nl file" in capsys.readouterr().err


def test_a_full_disk_is_an_error_and_the_table_is_still_printed(suite, capsys):
    suite.answer("a.nl", 1)
    assert suite.run("--junit", "/dev/full") == 2
    printed = capsys.readouterr()
    assert "1 of 1 models pass" in printed.out
    assert "No space left" in printed.err


@pytest.mark.parametrize(
    ("old", "new", "change", "status"),
    [
        ({"objective": 10, "bound": 10.001}, {"objective": 10.0005, "bound": 10.0006}, "0 better, 0 worse, 0 in", 0),
        ({"objective": 9, "bound": 11, "code": 402}, {"objective": 10}, "1 better", 0),
        ({"objective": 10}, {"objective": 9, "bound": 11, "code": 402}, "1 worse", 1),
        ({"objective": 10}, {"objective": 10.01}, "1 in contradiction", 1),
        ({"objective": 10}, {"objective": 9.9, "bound": 9.8}, "1 in contradiction", 1),
        ({"code": 200}, {"objective": 9, "code": 402}, "1 in contradiction", 1),
        ({"code": 300}, {"objective": 10}, "1 in contradiction", 1),
    ],
)
def test_compares_two_runs(suite, old, new, change, status, capsys):
    for answer, name in ((old, "old.csv"), (new, "new.csv")):
        suite.answer("=a.nl", **answer)
        suite.run("--csv", suite.root / name)
        suite.answer("b.nl", 1)
    capsys.readouterr()
    assert main(["--compare", str(suite.root / "old.csv"), str(suite.root / "new.csv")]) == status
    printed = capsys.readouterr().out
    assert change in printed
    assert printed.splitlines()[2].endswith("added")
