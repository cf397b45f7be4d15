#!/usr/bin/env python3
"""Time `p21 check --schema` against plain `p21 check`, and against IfcOpenShell's validator.

Each p21 time is the median of whole runs, schema loading included; the two commands take turns.
For an IFC file, `ifcopenshell.open` and `ifcopenshell.validate.validate` without rules are timed
once, without Python's start. IfcOpenShell is installed from PyPI into a virtual environment.

With --rules it times `check --rules` against `check --schema`, and IfcOpenShell with its rules.

Exit status: 0 if the check has at least a fifth of plain check's speed and 50 times
IfcOpenShell's on every file (with --rules, a hundredth and 100 times), 1 if not, 2 if something
could not be run.
"""

import argparse
import json
import multiprocessing
import resource
import statistics
import subprocess
import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

import cad_tools
from interop import build_p21

LEAST_SHARE = 1 / 5
LEAST_LEAD = 50
LEAST_SHARE_WITH_RULES = 1 / 100
LEAST_LEAD_WITH_RULES = 100


def give_up(reason: str) -> NoReturn:
    print(reason, file=sys.stderr)
    sys.exit(2)


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_p21(command: list[str], cpu: bool) -> float:
    clock = cpu_of_children if cpu else time.perf_counter
    start = clock()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = clock() - start
    if done.returncode not in (0, 1):
        give_up(done.stderr)
    if "--schema" in command and not json.loads(done.stdout).get("schemas"):
        give_up(f"{command[-1]} was checked against no schema: {done.stdout}")
    return seconds


def validate(path: Path, args: argparse.Namespace, parent: Connection) -> None:
    import ifcopenshell
    import ifcopenshell.validate

    parent.send(None)
    clock = time.process_time if args.cpu else time.perf_counter
    start = clock()
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(str(path)), logger, express_rules=args.rules)
    parent.send(clock() - start)


def time_ifcopenshell(path: Path, args: argparse.Namespace) -> float | None:
    """The seconds that it takes, or None if that is more than `args.patience`."""
    results, child = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=validate, args=(path, args, child))
    process.start()
    child.close()
    try:
        results.recv()
        return float(results.recv()) if results.poll(args.patience) else None
    except EOFError:
        give_up(f"IfcOpenShell failed on {path}")
    finally:
        process.kill()
        process.join()


def measure(path: Path, p21: str, args: argparse.Namespace) -> bool:
    """Print the times for one file, and say whether they meet the targets."""
    plain = [p21, "check", "--json", str(path)]
    full = [*plain[:-1], "--schema", str(args.schema), str(path)]
    names, least_share, least_lead = ("", "--schema"), LEAST_SHARE, LEAST_LEAD
    if args.rules:
        plain, full, names = full, [*full[:-1], "--rules", str(path)], ("--schema", "--rules")
        least_share, least_lead = LEAST_SHARE_WITH_RULES, LEAST_LEAD_WITH_RULES
    runs = [[time_p21(it, args.cpu) for it in (plain, full)] for _ in range(args.runs + 1)][1:]
    without, with_schema = (statistics.median(times) for times in zip(*runs, strict=True))
    share = without / with_schema
    print(f"{path.name}, {path.stat().st_size / 1e6:.1f} MB")
    print(f"  p21 check {names[0]:8}  {without:8.3f} s")
    print(f"  p21 check {names[1]:8}  {with_schema:8.3f} s  {share:.3f} of its speed", flush=True)
    if path.suffix.lower() != ".ifc":
        return share >= least_share

    seconds = time_ifcopenshell(path, args)
    lead = (seconds or args.patience) / with_schema
    words = f"{lead:.0f} times as long" if seconds else f"stopped: over {lead:.0f} times as long"
    print(f"  ifcopenshell        {seconds or args.patience:8.3f} s  {words}", flush=True)
    return share >= least_share and lead >= least_lead


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    parser.add_argument("--schema", type=Path, required=True, help="an .exp file, or a folder")
    parser.add_argument("--rules", action="store_true", help="time the evaluation of rules")
    parser.add_argument("--cpu", action="store_true", help="take CPU time, as on a busy machine")
    parser.add_argument("--p21", help="the program (default: a fresh release build)")
    parser.add_argument("--runs", type=int, default=9, help="of each p21 command (default: 9)")
    parser.add_argument(
        "--patience",
        type=float,
        default=60,
        metavar="SECONDS",
        help="when to stop IfcOpenShell, which then gives a lower bound (default: 60)",
    )
    cad_tools.add_venv_option(parser)
    args = parser.parse_args()
    if args.runs < 1 or args.patience <= 0:
        parser.error("--runs and --patience must be positive")
    if missing := [path for path in args.files if not path.is_file()]:
        parser.error(f"{missing[0]} is not a file")
    if any(path.suffix.lower() == ".ifc" for path in args.files):
        cad_tools.enter_venv(args.venv)
    p21 = args.p21 or build_p21()
    met = [measure(path, p21, args) for path in args.files]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
