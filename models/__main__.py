"""Writes models of the paper's families as .nl files with name files."""

import argparse
from pathlib import Path

from models.families import Setting


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m models", description=__doc__)
    parser.add_argument("names", nargs="+", metavar="FAMILY-N-BUDGET-SEED", help="such as cover-9-3-1")
    parser.add_argument("--to", type=Path, default=Path(), metavar="FOLDER", help="default: the working directory")
    arguments = parser.parse_args()
    try:
        settings = [Setting.parse(name) for name in arguments.names]
        arguments.to.mkdir(parents=True, exist_ok=True)
        for setting in settings:
            path = arguments.to / f"{setting}.nl"
            setting.build().write(str(path), io_options={"symbolic_solver_labels": True})
            print(path)
    except (ValueError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
