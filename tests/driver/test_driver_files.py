"""Files as people save them, damaged files, and large ones."""

import gzip
import re
import resource
import shutil
import subprocess

import pyomo.environ as pyo
import pytest

SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "blank last lines": lambda text: (text + "\n  \n").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
}


def outcome(run):
    return {key: run.report[key] for key in ("status", "objective", "bound", "nodes", "evaluations", "solution")}


@pytest.mark.parametrize("variant", SAVED_AS)
def test_the_way_of_saving_changes_nothing(drmax, write, peaks, variant):
    path = write(peaks)
    path.with_suffix(".col").write_text("Zürich\nGenève\n")
    clean = drmax(path)
    for file in map(path.with_suffix, (".nl", ".col", ".row")):
        file.write_bytes(SAVED_AS[variant](file.read_text()))
    run = drmax(path)
    assert outcome(run) == outcome(clean)
    assert list(run.report["solution"]) == ["Zürich", "Genève"]
    assert ("may be cut short" in run.stdout) == (variant == "no last newline")


def test_a_decimal_comma_locale_changes_nothing(drmax, write, peaks, tmp_path):
    (tmp_path / "source").write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')
    (tmp_path / "charmap").write_text(
        "<code_set_name> ASCII\nCHARMAP\n" + "".join(f"<U{c:04X}> \\x{c:02x}\n" for c in range(128)) + "END CHARMAP\n"
    )
    subprocess.run(
        ["localedef", "-c", "-i", "./source", "-f", "./charmap", "./comma"], cwd=tmp_path, capture_output=True
    )
    locale = {"LOCPATH": str(tmp_path), "LC_ALL": "", "LC_NUMERIC": "comma"}
    assert subprocess.run([shutil.which("printf"), "%.1f", "1"], env=locale, capture_output=True).stdout == b"1,0"
    path = write(peaks)
    assert drmax(path, "mipgap=0.001", env=locale).sol == drmax(path, "mipgap=0.001").sol


def test_a_file_cut_at_any_line_is_refused_with_the_place(drmax, write, peaks):
    peaks.shared = pyo.Expression(expr=pyo.sqrt(1 + peaks.x) + peaks.y)
    peaks.gain.expr += peaks.shared
    path = write(peaks)
    lines = path.read_text().splitlines(keepends=True)
    assert drmax(path).status == 0
    for count in range(1, len(lines)):
        path.write_text("".join(lines[:count]))
        run = drmax(path, "-AMPL")
        assert (run.status, run.report["code"]) == (0, 510)
        assert f"model.nl, line {count + 1}: the file ends without" in run.sol


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("model.mod", b"var x >= 0;\n", "write gmodel"),
        ("model.lp", b"\\ Problem\nmaximize\n", "not an .nl file"),
        ("model.nl.gz", gzip.compress(b"g3 1 1 0\n"), "Unpack it"),
        ("model.nl", b"", "is empty"),
        ("model.nl", bytes(range(256)), "not an .nl file"),
        ("absent/model.nl", None, "absent/model.nl"),
        ("absent.nl", None, "No such file"),
    ],
)
def test_a_file_of_another_kind_is_named(drmax, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    run = drmax(name)
    assert run.status == 2
    assert cause in run.stderr
    assert not list(tmp_path.glob("*.sol"))


def test_a_folder_is_named(drmax, tmp_path):
    (tmp_path / "models").mkdir()
    assert "it is a folder" in drmax("models").stderr


def one_variable(expression):
    header = "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 1\n 0 0\n 0 0 0 0 0\n"
    return f"{header}O0 1\n{expression}b\n0 0 1\nk0\nG0 1\n0 0\n"


@pytest.mark.parametrize("structure", [0, 1])
def test_a_chain_100000_deep_solves(drmax, tmp_path, structure):
    depth = 100_000
    terms = "".join(f"o2\nn{1 + k % 7}\nv0\n" for k in range(depth))
    slope = sum(1 + k % 7 for k in range(depth))
    (tmp_path / "model.nl").write_text(one_variable("o0\n" * depth + f"o2\nn{-slope}\no5\nv0\nn2\n" + terms))
    report = drmax("model", f"structure={structure}").report
    assert (report["status"], report["objective"]) == ("optimal", pytest.approx(slope / 4, rel=1e-4))


def test_past_the_limits_it_refuses_within_4_gib(drmax, drmax_exe, tmp_path):
    def cap_memory():
        if not re.search(b"__[at]san_init", drmax_exe.read_bytes()):  # these sanitizers reserve terabytes
            resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    path = tmp_path / "model.nl"
    path.write_text(one_variable("o16\n" * 2_000_001 + "v0\n"))
    assert "nested deeper than the limit" in drmax(path, preexec_fn=cap_memory).stderr
    path.write_text(one_variable("v0\n").replace(" 1 0 1", " 2000000000 0 1"))
    assert "the limit is" in drmax(path, preexec_fn=cap_memory).stderr
    with path.open("w") as file:
        file.truncate(5 << 30)
    assert "larger than the limit" in drmax(path, preexec_fn=cap_memory).stderr


def test_ipopts_option_file_is_not_read(drmax, write, peaks, tmp_path):
    peaks.gain.expr = pyo.log(1 + peaks.x) + pyo.sqrt(1 + peaks.x + 2 * peaks.y)
    clean = drmax(write(peaks), "structure=0")
    (tmp_path / "ipopt.opt").write_text("output_file ipopt.out\nmax_iter 0\n")
    assert outcome(drmax("model", "structure=0")) == outcome(clean)
    assert not (tmp_path / "ipopt.out").exists()
