"""Flags, options, exit statuses and the files that a run leaves."""

import re
import resource
import subprocess

import pyomo.environ as pyo
import pytest


@pytest.fixture
def model(write, peaks):
    return write(peaks)


@pytest.mark.parametrize(
    ("flags", "pattern"),
    [
        (("-v", "--version"), r"^drmax \d+\.\d+\.\d+, ASL\(\d+\)$"),
        (("-?", "--help"), "^Usage: "),
        (("-=",), "^mipgap "),
    ],
)
def test_it_tells_about_itself(drmax_exe, flags, pattern):
    for flag in flags:
        assert re.search(pattern, subprocess.run([drmax_exe, flag], capture_output=True, text=True, check=True).stdout)


def test_without_a_model_it_shows_the_usage(drmax_exe):
    done = subprocess.run([drmax_exe], capture_output=True, text=True)
    assert (done.returncode, done.stderr[:6]) == (2, "Usage:")


def test_a_plain_run_shows_names_and_writes_the_sol_and_the_report(drmax, model):
    run = drmax("model.nl")
    assert run.status == 0
    assert re.search(r"seconds +nodes +open +evaluations +objective +bound +gap", run.stdout)
    assert float(re.search(r"^x +(\S+)$", run.stdout, re.MULTILINE)[1]) == pytest.approx(1)
    outcome, bound, reason = run.report["message"].splitlines()
    assert run.sol.startswith(f"{outcome}; {bound}. {reason}\n\nOptions\n")
    assert " ".join(run.report) == (
        "status code message sense objective bound gap nodes evaluations seconds assumption class reflected "
        "solution trace conflict"
    )
    assert run.report["solution"] == pytest.approx({"x": 1, "y": 0}, abs=1e-6)
    assert run.report["trace"][-1]["objective"] == run.report["objective"]
    assert {path.name for path in model.parent.iterdir()} == {
        "model.nl",
        "model.col",
        "model.row",
        "model.sol",
        "report.json",
    }


def test_reflected_variables_are_reported_by_name(drmax, write, peaks):
    peaks.gain.expr = peaks.x * peaks.y
    assert drmax(write(peaks)).report["reflected"] in (["x"], ["y"])


def infeasible(model):
    model.x.setlb(1.2)


def unbounded(model):
    model.z = pyo.Var()
    model.gain.expr += model.z


def convex(model):
    model.gain.expr = pyo.exp(model.x) + pyo.exp(model.x + model.y) + pyo.sqrt(1 + model.y)


@pytest.mark.parametrize(
    ("change", "option", "status", "code"),
    [
        (None, "timelimt=1", 2, 510),
        (None, "timelim=0", 3, 472),
        (infeasible, "", 4, 200),
        (unbounded, "", 5, 300),
        (convex, "structure=0", 6, 530),
    ],
)
def test_exit_statuses_differ_unless_a_program_reads_the_sol(drmax, write, peaks, change, option, status, code):
    if change:
        change(peaks)
    write(peaks)
    for flags, expected in (((), status), (("-AMPL",), 0), (("-o", "model.sol"), 0)):
        run = drmax("model", *flags, option)
        assert (run.status, run.report["code"]) == (expected, code)
        assert f"objno 0 {code}\n" in run.sol


def test_arguments_override_the_environment(drmax, model):
    run = drmax("model", "seed=2", env={"drmax_options": "seed=1 mipgap 0.5"})
    assert re.search(r"Options: mipgap=0.5 seed=2 ", run.stdout)
    assert "Options:" not in drmax("-e", "model").stdout
    assert "In drmax_options: There is no option" in drmax("model", env={"drmax_options": "sed=1"}).stderr


def test_wantsol_and_outlev_choose_what_appears(drmax, model):
    quiet = drmax("model", "outlev=0", "wantsol=8", "logfile=log.txt")
    assert (quiet.stdout, quiet.sol) == ("", None)
    assert "optimal solution" in model.with_name("log.txt").read_text()
    tables = drmax("-s", "model", "outlev=0", "wantsol=14")
    assert re.findall(r"^\w+", tables.stdout, re.MULTILINE) == ["variable", "x", "y", "row", "budget"]
    assert tables.sol


def test_a_path_may_hold_spaces_letters_and_equals_signs(drmax, model):
    folder = model.parent / "größe = 東京"
    folder.mkdir()
    model.rename(folder / "n=2 (1).nl")
    assert drmax("größe = 東京/n=2 (1).nl", "-AMPL").report["objective"] == pytest.approx(3)
    assert (folder / "n=2 (1).sol").exists()


def test_names_stay_text(drmax, model):
    names = ['Options "a"\x1b[2J', "=1+1 {0} %s\\n"]
    model.with_suffix(".col").write_text("\n".join(names))
    run = drmax("model")
    assert list(run.report["solution"]) == names
    assert "\x1b" not in run.stdout
    assert names[1] in run.stdout


def test_no_failed_run_leaves_the_last_answer(drmax, model):
    assert "optimal" in drmax("model").sol
    model.write_text("var x;")
    run = drmax("model")
    assert (run.status, run.sol, run.report["status"]) == (2, None, "bad_input")
    assert "objno 0 510" in drmax("model", "-AMPL").sol


@pytest.mark.parametrize("option", ["report", "logfile", "checkpoint"])
@pytest.mark.parametrize(
    ("path", "cause"), [("no/file", "folder does not exist"), (".", "a folder"), ("./model.nl", "holds the model")]
)
def test_an_output_is_checked_before_the_search(drmax, model, option, path, cause):
    before = model.read_text()
    run = drmax("model", f"{option}={path}")
    assert run.status == 1
    assert cause in run.stderr
    assert "evaluations" not in run.stdout
    assert "objno 0 500" in run.sol
    assert model.read_text() == before


def test_no_output_replaces_the_checkpoint_to_resume_from(drmax, model):
    model.with_name("saved").write_text("hours of work")
    assert drmax("model", "resume=saved", "report=saved").status == 1
    assert model.with_name("saved").read_text() == "hours of work"


def test_on_a_full_disk_the_solution_is_printed(drmax, model):
    def allow_short_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

    run = drmax("model", "-AMPL", "outlev=0", preexec_fn=allow_short_files)
    assert (run.status, run.sol, run.report) == (1, None, None)
    assert "Cannot write the solution to model.sol" in run.stderr
    assert "objective 3" in run.stdout or "objective 2.9999" in run.stdout
    assert float(re.search(r"^x +(\S+)$", run.stdout, re.MULTILINE)[1]) == pytest.approx(1)
    assert not list(model.parent.glob(".*"))


def test_the_report_may_go_through_a_link_or_to_standard_output(drmax, model):
    model.with_name("latest").symlink_to("report.json")
    assert drmax("model", "report=latest").report["code"] == 0
    assert model.with_name("latest").is_symlink()
    assert drmax("model", "report=/dev/stdout", "outlev=0", "wantsol=8").stdout.startswith('{\n  "status": "optimal"')


def test_a_closed_pipe_does_not_cost_the_sol(drmax_exe, model):
    with subprocess.Popen([drmax_exe, model], stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 0
    assert "optimal" in model.with_suffix(".sol").read_text()
