"""One solve, with its callback, log and report."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO, TypeAlias

from drmax import _core
from drmax._models import FileModel, FunctionModel, Model, OptionValue, core_options
from drmax._result import Progress, Result

Callback: TypeAlias = Callable[[Progress], object]

_OF_THE_SOL_FILE = ("wantsol", "bestbound", "return_mipgap")


def run(
    model: Model, callback: Callback | None, /, client: Any = None, workers: int | None = None, **options: OptionValue
) -> Result:
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is a {type(callback).__name__}, not a function")
    for name in _OF_THE_SOL_FILE:
        if name in options:
            raise ValueError(f"the option {name} concerns the .sol file, which only the command drmax writes")
    # A Python function gains nothing from threads, and may rely on the state of the thread that passed it.
    defaults = {"outlev": 0, "threads": 1 if isinstance(model, FunctionModel) else 0}
    checked = core_options({**defaults, **{name: value for name, value in options.items() if value is not None}})
    _refuse_to_overwrite(model, checked)
    search = _search_on_cluster(model, options, client, workers)

    with contextlib.ExitStack() as stack:
        # Both files are opened first, so that a long search does not end with an error for want of them.
        logfile, report = (stack.enter_context(_create(path)) for path in (checked.logfile, checked.report))
        streams = [stream for stream in (sys.stdout if checked.outlev else None, logfile) if stream]

        def write(lines: str) -> None:
            for stream in streams:
                print(lines, end="", file=stream, flush=True)

        fields = model.open().solve(checked, _should_stop(callback), write if streams else None, search, _gets_ctrl_c())
        write(fields["message"] + "\n")
        if report:
            report.write(fields.pop("report"))
    fields["trace"] = [Progress(**state) for state in fields["trace"]]
    if fields["boxes"] is not None:
        fields["boxes"] = fields["boxes"].reshape(-1, 2, 2)
    return Result(**fields)


def _search_on_cluster(
    model: Model, options: dict[str, OptionValue], client: Any, workers: int | None
) -> Callable[[_core.Session], None] | None:
    if client is None and workers is None:
        return None
    from drmax import _cluster  # Dask is optional, and slow to import

    cluster = _cluster.chosen(client, workers)
    return lambda session: _cluster.search(session, model, options, cluster)


def _refuse_to_overwrite(model: Model, options: _core.Options) -> None:
    taken = {os.path.realpath(os.fsencode(model.path)): "the model"} if isinstance(model, FileModel) else {}
    for name in "resume", "checkpoint", "logfile", "report":
        if given := getattr(options, name):
            other = taken.setdefault(os.path.realpath(given), name)
            if other != name and (other, name) != ("resume", "checkpoint"):
                raise ValueError(f"{name} and {other} are the same file, {os.fsdecode(given)}: choose another path")


def _create(path: bytes) -> contextlib.AbstractContextManager[TextIO | None]:
    return Path(os.fsdecode(path)).open("w", encoding="utf-8") if path else contextlib.nullcontext()


def _should_stop(callback: Callback | None) -> Callable[[dict[str, Any]], bool] | None:
    if callback is None:
        return None

    def should_stop(state: dict[str, Any]) -> bool:
        try:
            return bool(callback(Progress(**state)))
        except StopIteration:
            return True

    return should_stop


def _gets_ctrl_c() -> bool:
    """Would Ctrl-C raise KeyboardInterrupt here? If the program has a handler of its own, that one decides."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    return in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
