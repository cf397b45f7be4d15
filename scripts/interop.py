#!/usr/bin/env python3
"""Check that other tools find the same data in each file of a folder before and after `p21 fmt`.

In an IFC file, IfcOpenShell must find the same ids, types and attribute values. In any other,
Open CASCADE must find as many solids and faces, each of the same volume or area to nine digits.
The tools are installed from PyPI into a virtual environment.

Exit status: 0 if nothing differs, 1 if something does or p21 crashes, 2 if nothing was compared.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any

import cad_tools

IFC_SUFFIXES = {".ifc", ".ifczip"}
SUFFIXES = IFC_SUFFIXES | {".stp", ".step", ".stpz", ".p21", ".spf", ".210"}
# The order of instances can change the order of a sum, and so its last digits.
TOLERANCE = 1e-9

Found = dict[str, Any]


class Verdict(Enum):
    SAME = "same"
    DIFFERENT = "different"
    UNREADABLE = "tool cannot read the original"
    REFUSED = "p21 refuses"


@dataclass(frozen=True)
class Tool:
    name: str
    kind: str
    differences: Callable[[Found, Found], list[str]]


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    details: list[str]
    empty: bool = False


class Failure(Exception):
    """A child process failed; `status` is None if it ran out of time."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


def shape_differences(before: Found, after: Found) -> list[str]:
    differences = []
    for shapes, measure in [("solids", "volume"), ("faces", "area")]:
        old, new = sorted(before[shapes]), sorted(after[shapes])
        if len(old) != len(new):
            differences.append(f"{len(old)} {shapes} became {len(new)}")
            continue
        differences += [
            f"{measure} {a!r} became {b!r}"
            for a, b in zip(old, new, strict=True)
            if not math.isclose(a, b, rel_tol=TOLERANCE)
        ]
    return differences


def instance_differences(before: Found, after: Found) -> list[str]:
    differences = []
    for name in sorted(before.keys() | after.keys(), key=lambda name: int(name[1:])):
        old, new = before.get(name, "nothing"), after.get(name, "nothing")
        if old != new:
            start = max(0, len(os.path.commonprefix([old, new])) - 50)
            differences.append(f"{name}: {excerpt(old, start)} became {excerpt(new, start)}")
    return differences


def excerpt(text: str, start: int) -> str:
    end = start + 100
    return ("..." if start else "") + text[start:end] + ("..." if end < len(text) else "")


OPEN_CASCADE = Tool("Open CASCADE", "step", shape_differences)
IFC_OPEN_SHELL = Tool("IfcOpenShell", "ifc", instance_differences)


def tool_for(path: Path) -> Tool:
    with path.open("rb") as file:
        names_ifc = re.search(rb"FILE_SCHEMA[\s(]*'IFC", file.read(1 << 16), re.IGNORECASE)
    return IFC_OPEN_SHELL if names_ifc or path.suffix.lower() in IFC_SUFFIXES else OPEN_CASCADE


def run(command: list[str | Path], timeout: float) -> bytes:
    """The command's output, or a Failure with the line of its messages that best says why."""
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout, check=False
        )
    except subprocess.TimeoutExpired:
        raise Failure(f"no result in {timeout:g} s") from None
    if done.returncode < 0:
        raise Failure(f"killed by signal {-done.returncode}", done.returncode)
    if done.returncode > 0:
        lines = done.stderr.decode(errors="replace").strip().splitlines() or ["no message"]
        cause = next((line for line in lines if line.startswith("error")), lines[-1])
        raise Failure(f"exit {done.returncode}: {cause}", done.returncode)
    return done.stdout


def compare(path: Path, tool: Tool, p21: str, timeout: float) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        report, formatted = Path(scratch, "found.json"), Path(scratch, f"formatted.{tool.kind}")

        def read(source: Path) -> Found:
            reader = Path(__file__).with_name("cad_read.py")
            run([sys.executable, reader, tool.kind, source, report], timeout)
            found: Found = json.loads(report.read_text())
            return found

        try:
            before = read(path)
        except Failure as failure:
            return Result(Verdict.UNREADABLE, [str(failure)])
        try:
            formatted.write_bytes(run([p21, "fmt", path], timeout))
        except Failure as failure:
            if failure.status == 1:
                return Result(Verdict.REFUSED, [str(failure)])
            return Result(Verdict.DIFFERENT, [f"p21 failed: {failure}"])
        try:
            after = read(formatted)
        except Failure as failure:
            return Result(Verdict.DIFFERENT, [f"cannot read p21's output: {failure}"])

    differences = tool.differences(before, after)
    verdict = Verdict.DIFFERENT if differences else Verdict.SAME
    return Result(verdict, differences, empty=not any(before.values()))


def build_p21() -> str:
    build = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    done = subprocess.run(build, cwd=cad_tools.ROOT, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(2)
    artifacts = [json.loads(line) for line in done.stdout.splitlines()]
    return next(
        str(artifact["executable"])
        for artifact in artifacts
        if artifact.get("executable") and artifact["target"]["name"] == "p21"
    )


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help=f"searched for {' '.join(sorted(SUFFIXES))}")
    add("--p21", metavar="PATH", help="the program to check (default: build it)")
    cad_tools.add_venv_option(parser)
    add("--timeout", type=float, default=120, metavar="S", help="for one read (default: 120)")
    add("--jobs", type=int, metavar="N", help="files at a time (default: one for each core)")
    add("--limit", type=int, default=5, metavar="N", help="differences shown a file; 0 shows all")
    args = parser.parse_args()
    if not args.folder.is_dir():
        parser.error(f"{args.folder} is not a folder")
    if args.p21 and not shutil.which(args.p21):
        parser.error(f"{args.p21} is not a program")
    if args.timeout <= 0 or args.limit < 0 or (args.jobs is not None and args.jobs < 1):
        parser.error("--timeout and --jobs must be positive, and --limit not negative")
    return args


def main() -> int:
    args = parse_arguments()
    cad_tools.enter_venv(args.venv)
    p21 = args.p21 or build_p21()
    folder = args.folder.resolve()
    paths = sorted(p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES and p.is_file())
    tools = [tool_for(path) for path in paths]

    counts: Counter[tuple[Tool, Verdict]] = Counter()
    empty: Counter[Tool] = Counter()
    with ThreadPoolExecutor(args.jobs or os.cpu_count()) as pool:
        results = pool.map(lambda path, tool: compare(path, tool, p21, args.timeout), paths, tools)
        for path, tool, result in zip(paths, tools, results, strict=True):
            counts[tool, result.verdict] += 1
            if result.verdict is Verdict.SAME:
                empty[tool] += result.empty
                continue
            shown = result.details[: args.limit or None]
            if hidden := len(result.details) - len(shown):
                shown.append(f"and {hidden} more")
            title = f"{path.relative_to(folder)} ({tool.name}): {result.verdict.value}"
            print(title, *shown, sep="\n    ", flush=True)

    for tool in OPEN_CASCADE, IFC_OPEN_SHELL:
        parts = [f"{counts[tool, verdict]} {verdict.value}" for verdict in Verdict]
        if empty[tool]:
            parts[0] += f" (it finds nothing to compare in {empty[tool]} of them)"
        print(f"{tool.name}: {', '.join(parts)}")

    verdicts = {verdict for _, verdict in counts}
    if Verdict.DIFFERENT in verdicts:
        return 1
    if Verdict.SAME not in verdicts:
        print("no file was compared", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
