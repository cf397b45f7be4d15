#!/usr/bin/env python3
"""Time `p21 table FILE IfcProduct --properties --json` beside the same job with IfcOpenShell.

It takes the IFC files over 100 kB in a folder that both tools read, and the best of three runs of
each. Our time is always that of the whole process. IfcOpenShell's is given for the whole process,
and also without starting Python and importing the library, as in a script that reads many files.

Exit status: 0 if our process is 20 times as fast as the other, 1 if not, 2 if nothing was timed.
"""

import statistics
import subprocess
import sys
import time

from check_tables import PEER, ifc_files, set_up

ENTITY = "IfcProduct"
RUNS = 3
SMALLEST = 100_000
REQUIRED = 20


def timed(command: list[str]) -> tuple[float, bytes]:
    """The seconds that a command takes, and its standard error."""
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return time.perf_counter() - start, done.stderr


def one_run(p21: str, path: str) -> tuple[float, float, float]:
    """The seconds of our process, of IfcOpenShell's process, and of its job alone."""
    whole, messages = timed([sys.executable, PEER, path, ENTITY])
    ours, _ = timed([p21, "table", path, ENTITY, "--properties", "--json"])
    return ours, whole, float(messages.split()[-1])


def main() -> int:
    folder, p21 = set_up(__doc__)
    print(f"{'':<43}{'p21':>8}{'whole process':>16}{'job alone':>16}")
    print(f"{'file':<36}{'MB':>7}{'ms':>8}" + f"{'ms':>9}{'ratio':>7}" * 2)
    ratios = []
    for path in ifc_files(folder):
        if (size := path.stat().st_size) < SMALLEST:
            continue
        try:
            runs = [one_run(p21, str(path)) for _ in range(RUNS)]
        except subprocess.CalledProcessError as error:
            print(f"{path.name}: {'p21' if error.cmd[0] == p21 else 'IfcOpenShell'} fails")
            continue
        ours, *theirs = map(min, zip(*runs, strict=True))
        ratios.append([seconds / ours for seconds in theirs])
        cells = "".join(f"{seconds * 1e3:>9.0f}{seconds / ours:>7.0f}" for seconds in theirs)
        print(f"{path.name:<36}{size / 1e6:>7.1f}{ours * 1e3:>8.1f}{cells}", flush=True)
    if not ratios:
        print("no file was timed", file=sys.stderr)
        return 2
    means = []
    for name, found in zip(("whole process", "job alone"), zip(*ratios, strict=True), strict=True):
        means.append(statistics.geometric_mean(found))
        print(
            f"{name}: {means[-1]:.1f} times as fast, {min(found):.1f} on the worst of {len(found)}"
        )
    return int(means[0] < REQUIRED)


if __name__ == "__main__":
    sys.exit(main())
