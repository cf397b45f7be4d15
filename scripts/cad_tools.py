"""Installs Open CASCADE and IfcOpenShell into a virtual environment, and runs a script there."""

import argparse
import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = {"cadquery-ocp-novtk": "8.0.1.1.0", "ifcopenshell": "0.9.0.post1"}


def add_venv_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--venv",
        type=Path,
        default=ROOT / "scripts" / ".venv",
        metavar="DIR",
        help="the virtual environment for the tools, made if missing (default: scripts/.venv)",
    )


def enter_venv(venv: Path) -> None:
    """Return in a process that can import the tools, starting the script anew if need be."""
    venv = venv.resolve()
    if Path(sys.prefix).resolve() != venv:
        python = venv / "bin" / "python"
        if not (python.exists() and (venv / "pyvenv.cfg").exists()):
            set_up([sys.executable, "-m", "venv", str(venv)])
        os.execv(python, [str(python), *sys.argv])

    missing = [f"{name}=={pin}" for name, pin in PACKAGES.items() if installed(name) != pin]
    if missing:
        print(f"installing {' and '.join(missing)}", file=sys.stderr)
        pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        set_up([*pip, "install", *missing])


def installed(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def set_up(command: list[str]) -> None:
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode != 0:
        print(f"failed: {' '.join(command)}", file=sys.stderr)
        sys.exit(2)
