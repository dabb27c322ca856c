"""scripts/solve with stand-ins for the system's tools, which only write down how they were called."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TOOLS = {
    "sudo": 'exec "$@"',
    "dpkg-query": 'if [ "$4" != libhwy-dev ] || grep -qs "install.*libhwy-dev" "$CALLS"; then echo installed; fi',
    "apt-get": 'echo "apt-get $*" >>"$CALLS"',
    "cmake": 'echo "cmake $1" >>"$CALLS"; [ -z "$BROKEN" ] && touch "$DRMAX_BUILD/build.ninja"',
    "drmax": 'printf "%s\\n" "$@"; exit 3',
}


@pytest.fixture
def solve(tmp_path):
    for name, commands in TOOLS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{commands}\n")
        (tmp_path / name).chmod(0o755)
    for name in "bash", "dirname", "env", "getconf", "grep", "touch":
        (tmp_path / name).symlink_to(shutil.which(name))

    def solve(*words, **variables):
        environment = {"PATH": tmp_path, "DRMAX_BUILD": tmp_path, "CALLS": tmp_path / "calls"} | variables
        ended = subprocess.run([ROOT / "scripts/solve", *words], env=environment, capture_output=True, text=True)
        return ended, (tmp_path / "calls").read_text().splitlines()

    return solve


def test_only_what_is_missing_is_installed_and_no_step_is_repeated(solve):
    for _ in range(2):
        ended, calls = solve("my model.nl", "timelim=1")
        assert (ended.returncode, ended.stdout) == (3, "my model.nl\ntimelim=1\n")
    assert calls[1].endswith("--no-install-recommends libhwy-dev")
    assert [call.split()[1] for call in calls] == ["update", "install", "-S", "--build", "--build"]


def test_a_system_without_apt_is_told_what_to_install(solve, tmp_path):
    (tmp_path / "apt-get").unlink()
    ended, calls = solve("model.nl", BROKEN="yes")
    assert ended.returncode == 1
    assert "libamplsolver-dev" in ended.stderr
    assert "environment.yml" in ended.stderr
    assert calls == ["cmake -S"]


def test_an_apt_that_lacks_a_package_leads_to_conda(solve, tmp_path):
    (tmp_path / "apt-get").write_text('#!/bin/sh\necho "apt-get $1" >>"$CALLS"; [ "$1" = update ]\n')
    ended, calls = solve("model.nl")
    assert ended.returncode == 1
    assert "environment.yml" in ended.stderr
    assert calls == ["apt-get update", "apt-get install"]


@pytest.mark.parametrize("has_libraries", [True, False])
def test_apt_is_spared_only_in_a_conda_environment_with_the_libraries(solve, tmp_path, has_libraries):
    (tmp_path / "lib/pkgconfig").mkdir(parents=True)
    if has_libraries:
        (tmp_path / "lib/pkgconfig/ipopt.pc").touch()
    _, calls = solve("model.nl", CONDA_PREFIX=tmp_path)
    assert calls[0].startswith("cmake" if has_libraries else "apt-get")
