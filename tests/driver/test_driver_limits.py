"""Limits and signals, in the search and while reading. Waits are generous: they only tell a stop from a hang."""

import json
import os
import signal
import subprocess

import pytest

PATIENCE = 30


@pytest.fixture
def hard(hard_nl, tmp_path):
    (tmp_path / "model.nl").write_text(hard_nl)
    return tmp_path / "model.nl"


def expect_point_and_bound(report, code):
    assert report["code"] == code, report["message"]
    assert len(report["solution"]) == 150
    assert report["bound"] > report["objective"] > 0


def test_the_node_limit_keeps_point_and_bound(drmax, hard):
    run = drmax(hard, "nodelim=1", "structure=0")
    assert run.status == 3
    expect_point_and_bound(run.report, 404)


def test_the_time_limit_is_told_in_jumps_words(drmax, hard):
    run = drmax(hard, "-AMPL", "timelim=1", "threads=1")
    assert run.report["code"] == 402
    assert "time limit, feasible solution" in run.sol


def test_the_memory_limit_has_its_own_code(drmax, hard):
    assert drmax(hard, "memlim=1").report["code"] == 480


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_point_and_bound(drmax_exe, hard, number):
    report = hard.with_name("report.json")
    command = [drmax_exe, hard, f"report={report}", "outlev=2", "structure=0", f"timelim={PATIENCE}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if line.endswith("%\n"))
        process.send_signal(number)
        process.send_signal(number)  # as `timeout` does
        process.communicate(timeout=PATIENCE)
    assert process.returncode == 3
    expect_point_and_bound(json.loads(report.read_text()), 401)
    assert "objno 0 401" in hard.with_suffix(".sol").read_text()


def test_limits_hold_while_a_file_is_still_coming(drmax, drmax_exe, tmp_path):
    os.mkfifo(tmp_path / "model.nl")
    assert drmax("model", "timelim=0.1").report["code"] == 472
    with subprocess.Popen([drmax_exe, "model", "-AMPL"], cwd=tmp_path, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.terminate()
        process.communicate(timeout=PATIENCE)
    assert "objno 0 471" in (tmp_path / "model.sol").read_text()


def test_a_killed_run_leaves_no_earlier_answer(drmax_exe, hard):
    hard.with_suffix(".sol").write_text("an earlier answer")
    with subprocess.Popen([drmax_exe, hard], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.kill()
    assert [path.name for path in hard.parent.iterdir()] == ["model.nl"]
