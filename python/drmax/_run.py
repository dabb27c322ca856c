"""One solve, with its callback, log and report."""

import contextlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO, TypeAlias

from drmax import _core
from drmax._display import progress_bar, shown
from drmax._models import FileModel, FormulaModel, Model, OptionValue, core_options
from drmax._result import Conflict, Progress, Result
from drmax._signals import gets_ctrl_c

Callback: TypeAlias = Callable[[Progress], object]

OF_ONE_SOLVE = frozenset({"checkpoint", "resume", "report", "logfile"})  # files that many solves cannot share
_OF_THE_SOL_FILE = ("wantsol", "bestbound", "return_mipgap")


def run(
    model: Model,
    callback: Callback | None,
    /,
    client: Any = None,
    workers: int | None = None,
    progress: bool = False,
    **options: OptionValue,
) -> Result:
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is a {type(callback).__name__}, not a function")
    for name in _OF_THE_SOL_FILE:
        if name in options:
            raise ValueError(f"the option {name} concerns the .sol file, which only the command drmax writes")
    # A Python function gains nothing from threads, and may rely on the state of the thread that passed it.
    defaults = {"outlev": 0, "threads": 0 if isinstance(model, FileModel) or not model.functions else 1}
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

        if progress:
            callback = _shown(callback, stack.enter_context(progress_bar(True, unit=" nodes")))
        fields = model.open().solve(checked, _should_stop(callback), write if streams else None, search, gets_ctrl_c())
        write(fields["message"] + "\n")
        if report:
            report.write(fields.pop("report"))
    fields["trace"] = [Progress(**state) for state in fields["trace"]]
    if fields["boxes"] is not None:
        fields["boxes"] = fields["boxes"].reshape(-1, 2, 2)
    fields["conflict"] = Conflict(*fields["conflict"]) if any(fields["conflict"]) else None
    if isinstance(model, FormulaModel) and model.objective:
        notes = model.objective._caveats if fields["bound"] is not None else []
        fields |= {"items": model.objective.items, "notes": notes, "message": "\n".join([fields["message"], *notes])}
    return Result(**fields)


def _shown(callback: Callback | None, show: Callable[[int, str], None]) -> Callback:
    def watch(state: Progress) -> object:
        show(state.nodes, f"objective {shown(state.fun)}, bound {shown(state.bound)}")
        return callback and callback(state)

    return watch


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
