"""scripts/solve with stand-ins for the system's tools, which only write down how they were called."""

import os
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

    def solve(*words, system, broken=""):
        (tmp_path / "os-release").write_text(system)
        grep = f'#!/bin/bash\nexec /bin/grep "${{@/#\\/etc\\/os-release/{tmp_path}/os-release}}"\n'
        (tmp_path / "grep").write_text(grep)
        (tmp_path / "grep").chmod(0o755)
        environment = {"PATH": f"{tmp_path}:{os.defpath}", "DRMAX_BUILD": tmp_path, "CALLS": tmp_path / "calls"}
        command = [ROOT / "scripts/solve", *words]
        ended = subprocess.run(command, env=environment | {"BROKEN": broken}, capture_output=True, text=True)
        return ended, (tmp_path / "calls").read_text().splitlines()

    return solve


def test_only_what_is_missing_is_installed_and_no_step_is_repeated(solve):
    for _ in range(2):
        ended, calls = solve("my model.nl", "timelim=1", system='ID=debian\nVERSION_ID="12"\n')
        assert (ended.returncode, ended.stdout) == (3, "my model.nl\ntimelim=1\n")
    assert calls[1].endswith("--no-install-recommends libhwy-dev")
    assert [call.split()[1] for call in calls] == ["update", "install", "-S", "--build", "--build"]


def test_another_system_is_told_what_to_install(solve):
    ended, calls = solve("model.nl", system="ID=fedora\n", broken="yes")
    assert ended.returncode == 1
    assert "libamplsolver-dev" in ended.stderr
    assert calls == ["cmake -S"]
