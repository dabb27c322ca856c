"""Runs the commands and the Python snippets of the manual, as a user would type them, and follows its links."""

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
    r"drmax-suite .*(old|--scheduler)|drmax(_options=.*)? model\.nl": "tests/suite and tests/driver",
    r"openssl |tls=|dask ": "nothing: they are for several machines",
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
    (tmp_path / ".venv").symlink_to(tmp_path)  # whose bin/python is the one above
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


@pytest.mark.parametrize("page", ["use.md", "suites.md", "long-searches.md", "paper.md"])
def test_commands_of_the_reference(shell, page):
    typed = [command for block in blocks(f"docs/{page}", "sh") for command in commands(block)]
    assert "optimal" in "".join(shell("bash", "-euo", "pipefail", "-c", command) for command in typed)


def test_readme_snippet(shell):
    (snippet,) = blocks("README.md", "python")
    keep = (
        "import builtins; print = lambda result: builtins.print(result.status, result.assumption, len(result.selected))"
    )
    assert shell("python", "-c", f"{keep}\n{snippet}") == "optimal proved 10\n"


@pytest.mark.parametrize("page", ["docs/tutorial.md", "docs/recipes.md"])
def test_snippets_print_what_the_page_shows(shell, page):
    shown = "".join(blocks(page, "output"))
    assert "optimal" in shown
    assert shell("python", "-c", "\n".join(blocks(page, "python"))) == shown


def test_snippets_of_the_python_page(shell):
    snippets = blocks("docs/python.md", "python")  # each goes on from those before it
    assert snippets
    assert "0.8125" in shell("python", "-c", "\n".join(snippets))


def test_every_link_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

    broken = []
    for page in ROOT / "README.md", *(ROOT / "docs").glob("*.md"):
        prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", prose):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken
