"""Runs the commands and the Python snippets of the README and of docs/python.md, as a user would type them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# What cannot run inside a test, and what runs it.
RUN_ELSEWHERE = {
    r"git clone |cd ": "the checkout is there",
    r"scripts/test": "it is running",
    r"scripts/(lint|check-packages|build-wheel)|\.ci/run": ".ci/run",
    r"python3? -m venv |(source|\.) \S*activate|\S*pip install ": "scripts/check-packages",
    r"(scripts/bench|\S*python3? -m bench)": "tests/bench, in its quick mode",
}


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```(?:{language})\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def commands(block):
    lines = [line.strip() for line in block.replace("\\\n", " ").splitlines()]
    typed = [line for line in lines if line and not line.startswith("#")]
    return [line for line in typed if not any(re.match(pattern, line) for pattern in RUN_ELSEWHERE)]


@pytest.fixture
def shell(tmp_path, build_dir):
    """Runs a command in a stand-in for the checkout, with the package's commands on the PATH."""
    for folder in "models", "examples":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name, target in ("scripts", ROOT / "scripts"), ("build", build_dir):
        (tmp_path / name).symlink_to(target)
    programs = tmp_path / "bin"
    programs.mkdir()
    for name, arguments in ("python", ""), ("python3", ""), ("drmax-suite", "-m drmax.suite"):
        (programs / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {arguments} "$@"\n')
        (programs / name).chmod(0o755)
    (programs / "drmax").symlink_to(build_dir / "drmax")
    environment = os.environ | {
        "PATH": f"{programs}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT / "python"),
        "DRMAX_BUILD": str(build_dir),
        "MPLBACKEND": "Agg",
    }

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, f"{command[-1]}\n{done.stdout}{done.stderr}"
        return done.stdout

    return run


def test_readme_commands(shell):
    typed = [command for block in blocks("README.md", "sh|bash") for command in commands(block)]
    printed = "".join(shell("bash", "-euo", "pipefail", "-c", command) for command in typed)
    # The README shows the first model's answer. Its last digits, and the bound, may vary with the machine.
    assert re.search(r"optimal solution; objective \d+\.", blocks("README.md", "text")[0])[0] in printed


def test_readme_snippets(shell):
    from_data, *snippets = blocks("README.md", "python")
    chosen, numbers = shell("python", "-c", from_data).split("]")
    value, bound = map(float, numbers.split())
    assert len(chosen.split(",")) == 10
    assert value <= bound <= value * (1 + 1e-4)
    assert snippets
    for snippet in snippets:
        printed = [float(number) for number in re.findall(r"\d\.\d+", shell("python", "-c", snippet))]
        assert printed[-2:] == pytest.approx([0.8125, 0.8125], rel=1.1e-4)  # the objective and the bound


def test_snippets_of_the_python_page(shell):
    snippets = blocks("docs/python.md", "python")  # each goes on from those before it
    assert snippets
    assert "0.8125" in shell("python", "-c", "\n".join(snippets))
