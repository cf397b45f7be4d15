#!/usr/bin/env python3
"""Shows how p21's time and memory grow with its input. Needs Linux and GNU time.

    benches/scale.py sizes     time per megabyte from 20 MB to 2 GB, for three ways of numbering
    benches/scale.py huge      a 5 GB pipe through `check`, and a document of over 4 GiB
    benches/scale.py awkward   inputs that could take quadratic time, at 5 MB and 50 MB

Files are made in the temporary folder, which needs 5 GB free for `huge`.
"""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parent.parent
HEAD = (
    b"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
    b"FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('S'));\nENDSEC;\nDATA;\n"
)
TAIL = b"ENDSEC;\nEND-ISO-10303-21;\n"


def records(template: bytes) -> Callable[[int], bytes]:
    return lambda size: b"".join(template % (n + 1) for n in range(size // (len(template) + 4)))


AWKWARD: dict[str, Callable[[int], bytes]] = {
    "one record": lambda size: b"#1=A((" + b"(1.5,2.25,-3.)," * (size // 15) + b"(1.)));\n",
    "one line": records(b"#%d=POINT('x',(1.,2.));"),
    "a warning in every record": records(b"#%d=POINT('C:\\models\\bracket',(1.,2.,3.));\n"),
    "a wrap in every record": records(b"#%d=POI\nNT('x',(1.,2\n.));"),
    "an error in every record": records(b"#%d=POINT('x',,(1.,2.));\n"),
    "no semicolons": records(b"#%d=POINT('x',(1.,2.))\n"),
    "no closing quotes": records(b"#%d=POINT('x,(1.,2.));\n"),
    "a legacy code page": records(b"#%d=PRODUCT('gr\xf6\xdferes Geh\xe4use');\n"),
}


def measure(command: list[str], stdin: IO[bytes] | None = None, statuses: tuple[int, ...] = (0,)) -> tuple[float, float]:
    """Seconds and peak megabytes of one run."""
    start = time.perf_counter()
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%M", *command], stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    seconds = time.perf_counter() - start
    if done.returncode not in statuses:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')[-2000:]}")
    return seconds, int(done.stderr.split()[-1]) * 1024 / 1e6


def sizes(p21: str, file: Path) -> None:
    print(f"{'ids':<10}{'MB':>6}{'check ms/MB':>13}{'fmt ms/MB':>11}{'fmt memory':>12}")
    for ids in ("ascending", "shuffled", "sparse"):
        for size in (20, 200, 2000):
            subprocess.run([p21, "generate", "--size", f"{size}MB", "--ids", ids, "-o", file], check=True)
            check, fmt = (min(measure([p21, job, str(file)]) for _ in range(3)) for job in ("check", "fmt"))
            print(f"{ids:<10}{size:>6}{check[0] * 1e3 / size:>13.2f}{fmt[0] * 1e3 / size:>11.2f}{fmt[1] / size:>11.2f}x")


def huge(p21: str, file: Path) -> None:
    subprocess.run([p21, "generate", "--size", "5GB", "-o", file], check=True)
    with subprocess.Popen(["cat", file], stdout=subprocess.PIPE) as cat:
        print("check, 5 GB from a pipe: {:.1f} s, {:.0f} MB".format(*measure([p21, "check", "--strict", "-"], cat.stdout)))
    # The file is canonical already, so this holds only if every row points at its own text.
    print("fmt --check, 5 GB as one document: {:.1f} s, {:.0f} MB".format(*measure([p21, "fmt", "--check", str(file)])))


def awkward(p21: str, file: Path) -> None:
    print(f"{'fmt --recover --limit 5':<28}{'5 MB':>18}{'50 MB':>18}")
    for name, make in AWKWARD.items():
        cells = ""
        for size in (5_000_000, 50_000_000):
            file.write_bytes(HEAD + make(size) + TAIL)
            cells += "{:8.2f} s {:4.0f} MB".format(*measure([p21, "fmt", "--recover", "--limit", "5", str(file)]))
        print(f"{name:<28}{cells}")


def main() -> None:
    jobs = {job.__name__: job for job in (sizes, huge, awkward)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("jobs", nargs="+", choices=jobs)
    parser.add_argument("--p21", help="the program to measure; by default it is built")
    args = parser.parse_args()
    if args.p21 is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in args.jobs:
            jobs[name](args.p21 or str(ROOT / "target/release/p21"), Path(folder, "input.stp"))


if __name__ == "__main__":
    main()
