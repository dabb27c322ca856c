"""Solves one .nl file with the executable, and says what came of it."""

import contextlib
import json
import os
import signal
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from drmax._files import executable, function_library
from drmax.suite.processes import Exit, run_process

STATUS_BY_HUNDREDS = {0: "optimal", 2: "infeasible", 3: "unbounded", 4: "limit", 5: "refused"}


@dataclass(frozen=True)
class Outcome:
    status: str  # as the result code says; or error, crashed, hung, missing, skipped
    message: str = ""
    seconds: float | None = None
    report: dict[str, Any] = field(default_factory=dict)  # the solver's JSON report


@dataclass(frozen=True)
class Solver:
    options: Sequence[str]
    timeout: float
    command: Sequence[str] = ()  # by default the package's executable, on the machine that solves
    environment: Mapping[str, str] = field(default_factory=dict)

    def _environment(self) -> dict[str, str]:
        """Offers the shipped functions, after the user's own, to any model that asks for them."""
        libraries = os.environ.get("AMPLFUNC", "")
        with contextlib.suppress(FileNotFoundError):
            libraries += f"\n{function_library()}"
        return {"AMPLFUNC": libraries, **self.environment}

    def solve(self, model: Path) -> Outcome:
        """Writes nothing beside the model. Every failure is an outcome, not an exception."""
        try:
            with tempfile.TemporaryDirectory(prefix="drmax-suite-") as folder:
                report = Path(folder, "report.json")
                arguments = [f"-o{folder}/model.sol", str(model.absolute()), *self.options, f"report={report}"]
                ended = run_process(
                    [*(self.command or [str(executable())]), *arguments], self.timeout, self._environment()
                )
                return _outcome(ended, report)
        except OSError as error:
            return Outcome("error", f"the solver could not be run: {error}")


def _outcome(ended: Exit, report_file: Path) -> Outcome:
    last_words = "".join(f": {line}" for line in ended.output.strip().splitlines()[-1:])
    if ended.timed_out:
        return Outcome("hung", f"killed after {ended.seconds:.3g} s without an answer", ended.seconds)
    if ended.status < 0:
        return Outcome("crashed", f"{signal.strsignal(-ended.status)}{last_words}", ended.seconds)
    try:
        report = json.loads(report_file.read_bytes())
        status = "error" if report["status"] == "bad_input" else STATUS_BY_HUNDREDS[report["code"] // 100]
        outcome = Outcome(status, report["message"], ended.seconds, report)
    except (OSError, ValueError, LookupError, TypeError):
        return Outcome("error", f"exit status {ended.status} and no report{last_words}", ended.seconds)
    # Under -o the solver exits with 0 whenever it has answered, so any other status discredits the answer.
    if ended.status != 0 and status != "error":
        return Outcome("error", f"exit status {ended.status}{last_words}", ended.seconds)
    return outcome
