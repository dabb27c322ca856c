"""Solves random models under audit, and checks each answer against brute force. Exits with 1 if any is false."""

import argparse
import os
import sys
import time
from collections import Counter
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from tests.random import nl
from tests.random.judge import check, instance
from tests.random.kinds import GROUPS, KINDS

IN_CLASS_OUTCOMES = ("closed", "excused", "open", "refused", "false")
NEAR_MISS_OUTCOMES = ("caught", "missed", "misled", "false")


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.random", description=__doc__)
    add = parser.add_argument
    add(
        "option_sets", nargs="*", metavar="OPTIONS", help="a run for each, as in: '' structure=0 'method=sbb nodelim=9'"
    )
    add("--count", type=int, default=1000)
    add("--first", type=int, default=0, help="the first seed")
    add("--jobs", type=int, default=1)
    add("--kind", action="append", choices=[*GROUPS, *KINDS], metavar="KIND", help=", ".join([*GROUPS, *KINDS]))
    add("--rewrite", action="store_true", help="write each model in another, equal way")
    add("--show", type=int, default=2, help="how many open or refused models to list for each kind")
    add("--write", type=Path, metavar="FILE.nl", help="only write and print the first model")
    add("--drmax", type=Path, default=Path(os.environ.get("DRMAX_BUILD", "build"), "drmax_audit"))
    arguments = parser.parse_intermixed_args()
    if not all("=" in word for words in arguments.option_sets for word in words.split()):
        parser.error("write each option as key=value")
    if not arguments.write and not arguments.drmax.is_file():
        parser.error(f"{arguments.drmax} is not built")
    return arguments


def print_table(verdicts, kinds, outcomes):
    counts = Counter((v.kind, column) for v in verdicts for column in (v.outcome, v.assumption))
    columns = (*outcomes, "proved")
    print(" " * 24 + "".join(f"{column:>9}" for column in columns))
    for name, members in [*((kind, [kind]) for kind in kinds), ("all", kinds)]:
        print(f"{name:24}" + "".join(f"{sum(counts[kind, column] for kind in members):9}" for column in columns))


def print_summary(verdicts, kinds, show):
    for kind in kinds:
        for v in [v for v in verdicts if v.kind == kind and v.outcome in ("open", "refused")][:show]:
            print(f"{v.outcome}: --kind {v.kind} --first {v.seed}: {v.detail[:300]}")
    if inside := [kind for kind in kinds if kind not in GROUPS["near"]]:
        print_table(verdicts, inside, IN_CLASS_OUTCOMES)
    if near := [v for v in verdicts if v.kind in GROUPS["near"]]:
        print_table(near, [kind for kind in kinds if kind in GROUPS["near"]], NEAR_MISS_OUTCOMES)
        print(f"{sum(v.outcome == 'caught' for v in near) / len(near):.1%} of {len(near)} near misses were caught")


def check_case(executable, option_sets, rewrite, case):
    return check(executable, option_sets, *case, rewrite)


def main():
    arguments = parse_arguments()
    kinds = list(dict.fromkeys(kind for name in arguments.kind or KINDS for kind in GROUPS.get(name, [name])))
    cases = [(kinds[seed % len(kinds)], seed) for seed in range(arguments.first, arguments.first + arguments.count)]
    if arguments.write:
        model, points, _, rewrites = instance(*cases[0], arguments.rewrite)
        nl.write(model, arguments.write)
        print(model, f"written as a {'min' if model.minimize else 'max'}imisation", *rewrites, sep="\n")
        print(f"brute force: {points[:1].tolist()}, {model.values(points[:1])}")
        return 0

    option_sets, verdicts, start = arguments.option_sets or [""], [], time.perf_counter()
    with Pool(arguments.jobs) as pool:
        task = partial(check_case, arguments.drmax.resolve(), option_sets, arguments.rewrite)
        for found in pool.imap(task, cases, chunksize=8):
            verdicts += found
            for v in found:
                if v.outcome == "false":
                    print(f"FALSE: --kind {v.kind} --first {v.seed} '{v.options}': {v.detail}", flush=True)
    for words in option_sets:
        print(f"\nWith {words or 'the default options'}:")
        print_summary([v for v in verdicts if v.options == words], kinds, arguments.show)
    false = sum(v.outcome == "false" for v in verdicts)
    checks, seconds = sum(v.checks for v in verdicts), time.perf_counter() - start
    print(f"\n{len(cases)} models and {checks} checks of a step in {seconds:.0f} s, {false} false answers or steps.")
    print("To see a model: python -m tests.random --kind KIND --first SEED [--rewrite] --write model.nl")
    return int(false > 0)


if __name__ == "__main__":
    sys.exit(main())
