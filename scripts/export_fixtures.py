#!/usr/bin/env python3
"""Export the small models of fixtures/exported/ with Open CASCADE and IfcOpenShell.

Every run gives the same bytes. The tools are installed from PyPI into a virtual environment.
"""

import argparse
from pathlib import Path

import cad_tools

TIME_STAMP = "2025-01-01T00:00:00"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--out",
        type=Path,
        default=cad_tools.ROOT / "fixtures" / "exported",
        metavar="DIR",
        help="where to write (default: fixtures/exported)",
    )
    cad_tools.add_venv_option(parser)
    args = parser.parse_args()
    cad_tools.enter_venv(args.venv)

    # These need the tools, which are only there now.
    import ifc_models
    import step_models

    args.out.mkdir(parents=True, exist_ok=True)
    for name, export in {
        "bracket.stp": step_models.bracket,
        "assembly.stp": step_models.assembly,
        "pin-ap203.stp": step_models.pin,
        "wall.ifc": ifc_models.wall,
        "slab-ifc2x3.ifc": ifc_models.slab,
    }.items():
        path = args.out / name
        export(path, TIME_STAMP)
        print(f"{name}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
