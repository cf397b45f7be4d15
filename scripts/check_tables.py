#!/usr/bin/env python3
"""Check `p21 table --properties` against IfcOpenShell, on the IFC files of a folder.

Every attribute and property of every object and type object is compared, if either tool has a
value for it. The tool is installed from PyPI into a virtual environment.

Exit status: 0 if at least 99% of the values agree, 1 if fewer do, 2 if nothing was compared.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import cad_tools
from interop import build_p21

ENTITY = "IfcObjectDefinition"
REQUIRED = 0.99
PEER = str(Path(__file__).with_name("ifc_table.py"))
SHOWN = 3

Values = dict[tuple[int, str], object]


def values(command: list[str]) -> Values | None:
    """The values by instance and column in a command's JSON Lines, unless it fails."""
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode != 0:
        return None
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    return {
        (row["id"], column): value
        for row in rows
        for column, value in row.items()
        if value is not None and column not in ("id", "type")
    }


def agree(column: str, ours: object, theirs: object) -> bool:
    if isinstance(theirs, list) and "." in column:
        # A property with several values is one string in our table.
        words = (str(it).lower() if isinstance(it, bool) else str(it) for it in theirs)
        theirs = theirs[0] if len(theirs) == 1 else ", ".join(words)
    return ours == theirs and isinstance(ours, bool) == isinstance(theirs, bool)


def differences(ours: Values, theirs: Values) -> list[str]:
    return [
        f"#{key[0]} {key[1]}: {ours.get(key)!r}, but IfcOpenShell has {theirs.get(key)!r}"
        for key in sorted(ours.keys() | theirs.keys())
        if not agree(key[1], ours.get(key), theirs.get(key))
    ]


def ifc_files(folder: Path) -> list[Path]:
    return sorted(it for it in folder.rglob("*") if it.suffix.lower() in (".ifc", ".ifczip"))


def set_up(description: str) -> tuple[Path, str]:
    """Reads the arguments and enters the virtual environment. Gives the folder and the program."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--p21", metavar="PATH", help="the program to run (default: build it)")
    cad_tools.add_venv_option(parser)
    args = parser.parse_args()
    cad_tools.enter_venv(args.venv)
    return args.folder, args.p21 or build_p21()


def main() -> int:
    folder, p21 = set_up(__doc__)
    files = total = wrong = 0
    for path in ifc_files(folder):
        theirs = values([sys.executable, PEER, str(path), ENTITY])
        if theirs is None:
            print(f"{path.name}: IfcOpenShell fails")
            continue
        # If p21 refuses the file, all its values count as different.
        ours = values([p21, "table", str(path), ENTITY, "--properties", "--json"]) or {}
        found, count = differences(ours, theirs), len(ours.keys() | theirs.keys())
        files, total, wrong = files + 1, total + count, wrong + len(found)
        if found:
            title = f"{path.name}: {len(found)} of {count} differ"
            print(title, *found[:SHOWN], sep="\n    ", flush=True)
    if total == 0:
        print("no value was compared", file=sys.stderr)
        return 2
    print(f"{total - wrong:,} of {total:,} values in {files} files agree: {1 - wrong / total:.2%}")
    return 0 if 1 - wrong / total >= REQUIRED else 1


if __name__ == "__main__":
    sys.exit(main())
