"""Time the installed package beside IfcOpenShell, on the IFC files over 1 MB in a folder.

Each run is a fresh process, which imports its package untimed. It then times `open`, and goes on
to take `tuple(instance)` of every instance. After one untimed run of each side, they take turns.
A file's ratio is the median over those pairs, and a mean is the geometric mean over the files.
A file that IfcOpenShell refuses is left out.
"""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path

SMALLEST = 1_000_000
JOBS = ("open", "open and tuples")
RUN = """
import sys, time
package = __import__(sys.argv[1])
start = time.perf_counter()
model = package.open(sys.argv[2])
opened = time.perf_counter()
count = 0
for instance in model:
    tuple(instance)
    count += 1
print([count, opened - start, time.perf_counter() - start])
"""


def run(package: str, path: Path) -> list[float]:
    """The number of instances, and then the seconds of each job."""
    command = [sys.executable, "-c", RUN, package, str(path)]
    return list(json.loads(subprocess.check_output(command, stderr=subprocess.PIPE, text=True)))


def is_comparable(path: Path) -> bool:
    """Make the untimed run of each side, and say so if they do not do the same job."""
    count = run("part21", path)[0]
    try:
        theirs = run("ifcopenshell", path)[0]
    except subprocess.CalledProcessError as error:
        print(f"{path.name} is left out: {error.stderr.strip().splitlines()[-1:]}")
        return False
    if theirs != count:
        print(f"{path.name} is left out: it has {count} instances, and IfcOpenShell finds {theirs}")
    return theirs == count


def compare(path: Path, pairs: int) -> list[float]:
    """Print a file's line, and return its ratio for each job."""
    runs = [(run("part21", path), run("ifcopenshell", path)) for _ in range(pairs)]
    line, ratios = f"{path.name:32}", []
    for job in range(1, 1 + len(JOBS)):
        ours, theirs = (statistics.median(pair[side][job] for pair in runs) for side in (0, 1))
        ratios.append(statistics.median(peer[job] / own[job] for own, peer in runs))
        line += f"{ours * 1000:9.1f} {theirs * 1000:7.0f} {ratios[-1]:6.1f}x"
    print(line, flush=True)
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pairs", type=int, default=5, help="timed runs of each side")
    args = parser.parse_args()
    files = [path for path in sorted(args.folder.rglob("*.ifc")) if path.stat().st_size > SMALLEST]
    files = list(filter(is_comparable, files))
    if not files or args.pairs < 1:
        parser.error("give a folder that has a readable .ifc file over 1 MB, and at least one pair")

    print(f"{'ms: part21, IfcOpenShell, ratio':32}" + "".join(f"{job:>25}" for job in JOBS))
    ratios = [compare(path, args.pairs) for path in files]
    for job, column in zip(JOBS, zip(*ratios, strict=True), strict=True):
        mean = statistics.geometric_mean(column)
        print(f"{job}: {mean:.1f} times as fast, and {min(column):.1f} on the worst file")


if __name__ == "__main__":
    main()
