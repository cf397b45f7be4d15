#!/usr/bin/env python3
"""Time the library beside other Part 21 readers, on files as their tools wrote them.

Each run is one call in a fresh process, which times itself from opening the file on. After one
untimed run of each side, ours and the peer take turns. A file's ratio is the median over those
pairs, and a mean is the geometric mean over the files. A file that a peer refuses is left out of
that ratio, but counts towards our own speed. Memory is the peak resident size of the process.

Ours is examples/decode.rs in a plain release build. The peers are built with LTO, get a mapped
file, and never free their results. On Linux, everything is kept to two cores.

Exit status: 1 if ours crashes, times out or reads no file, 2 for a wrong call or a failed build.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import machine
import real_report
import run
from jobs import Job
from real_report import OURS, PAIRINGS, Pairing
from report import Json

CORES = 2
SMALLEST = 100_000
COUNTED = ("open", "write")


def head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1 << 16)


def is_plain(path: Path) -> bool:
    """Whether this is an exchange file. An archive has a zero byte before any member's text."""
    return re.match(rb"[^\0]{0,4096}ISO-10303-21\s*;", head(path)) is not None


def is_ifc(path: Path) -> bool:
    return re.search(rb"FILE_SCHEMA[\s(]*'IFC", head(path), re.IGNORECASE) is not None


def find_files(paths: list[Path]) -> list[Path]:
    """The large plain exchange files under each folder, and each file that is named."""
    files: list[Path] = []
    for path in paths:
        if path.is_dir():
            found = sorted(file for file in path.rglob("*") if file.is_file())
            files += [file for file in found if file.stat().st_size >= SMALLEST and is_plain(file)]
        elif path.stat().st_size:
            files.append(path)
        else:
            raise OSError(f"{path} is empty")
    return files


def sample(bench: run.Bench, job: Job, path: Path) -> Json:
    """One run, with the time that the program gives in place of that of the whole process."""
    result = bench.measure(job, path)
    if "error" in result:
        return result
    if time := re.fullmatch(r"(\d+\.\d+) s", result["last_message"]):
        return result | {"seconds": float(time[1])}
    return {"refused": False, "error": "printed no time"}


def time_pairs(bench: run.Bench, pairing: Pairing, path: Path) -> dict[Job, list[Json]]:
    """The timed runs of both sides. A side that fails stops, and keeps only its failure."""
    sides = [pairing.ours, pairing.peer]
    runs: dict[Job, list[Json]] = {job: [] for job in sides}
    for turn in range(1 + bench.runs):
        for job in list(sides):
            result = sample(bench, job, path)
            if "error" in result:
                runs[job] = [result]
                sides.remove(job)
            elif turn > 0:
                runs[job].append(result)
        sides.reverse()
    return runs


def time_file(bench: run.Bench, path: Path) -> Json:
    size = path.stat().st_size
    runs: dict[str, list[Json]] = {}
    ratios: dict[str, float] = {}
    for pairing in PAIRINGS:
        if pairing.ifc_only and not is_ifc(path):
            continue
        run.progress(f"{path.name}: {pairing.name}")
        pairs = time_pairs(bench, pairing, path)
        for job, results in pairs.items():
            runs.setdefault(job.name, []).extend(results)
        ours, peer = pairs[pairing.ours], pairs[pairing.peer]
        if "error" not in ours[0] and "error" not in peer[0]:
            times = [b["seconds"] / a["seconds"] for a, b in zip(ours, peer, strict=True)]
            ratios[pairing.name] = statistics.median(times)
    run.progress("")
    jobs = {}
    for name, results in runs.items():
        failed = [result for result in results if "error" in result]
        jobs[name] = failed[0] if failed else run.digest(results, size)
    return {"name": path.name, "bytes": size, "jobs": jobs, "ratios": ratios}


def count_instructions(program: Path, job: Job, path: Path) -> int:
    """What callgrind counts for the whole process. It has no AVX-512, so this is the AVX2 path."""
    run.progress(f"{path.name}: callgrind, {job.label}")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "callgrind.out")
        valgrind = ["valgrind", "--tool=callgrind", f"--callgrind-out-file={out}"]
        command = [*valgrind, str(program), *job.command.split()[1:], str(path)]
        done = subprocess.run(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False
        )
        run.progress("")
        counts = out.read_bytes() if done.returncode == 0 else b""
    if total := re.search(rb"^(?:summary|totals): (\d+)", counts, re.MULTILINE):
        return int(total[1])
    sys.exit(f"callgrind failed on {path}:\n{done.stderr.decode(errors='replace')}")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add(
        "paths",
        nargs="+",
        type=Path,
        metavar="PATH",
        help="a file, or a folder to search for plain exchange files of 100 kB or more",
    )
    add("--each", action="store_true", help="also print a line for each file")
    add("--instructions", action="store_true", help="also count instructions, with valgrind")
    add("--json", type=Path, metavar="OUT", help="store the results, which chart.py can draw")
    add("--pairs", type=run.positive, default=7, metavar="N", help="timed pairs (default: 7)")
    add("--decode", type=Path, metavar="PROGRAM", help="do not build ours: time this program")
    add("--peers", type=Path, metavar="FOLDER", help="do not build the peers: they are here")
    add("--timeout", type=run.positive, default=600, metavar="S", help="for a run (default: 600)")
    args = parser.parse_args()

    try:
        args.files = find_files(args.paths)
    except OSError as error:
        parser.error(str(error))
    if not args.files:
        parser.error("found no plain exchange file of 100 kB or more")
    if args.json and (args.json.is_dir() or not os.access(args.json.parent, os.W_OK)):
        parser.error(f"cannot write {args.json}")
    if args.instructions and not shutil.which("valgrind"):
        parser.error("--instructions needs valgrind")
    args.programs = {"decode": args.decode.absolute()} if args.decode else {}
    if args.peers:
        names = {"measure", *(pairing.peer.program for pairing in PAIRINGS)}
        args.programs |= {name: args.peers.absolute() / name for name in sorted(names)}
    for program in args.programs.values():
        if not (program.is_file() and os.access(program, os.X_OK)):
            parser.error(f"{program} is not a program")
    return args


def main() -> int:
    args = parse_arguments()
    programs: dict[str, Path] = args.programs
    if not args.decode:
        programs |= run.build(run.ROOT, "--example", "decode")
    if not args.peers:
        programs |= run.build(run.HERE, "--locked", "--examples")
    # `Document::open` takes every core that it finds, and the peers are given two.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])

    bench = run.Bench([], programs, CORES, args.pairs, args.timeout, os.devnull)
    files = []
    for path in args.files:
        file = time_file(bench, path.absolute())
        for name in COUNTED if args.instructions else ():
            if "error" not in (result := file["jobs"][name]):
                count = count_instructions(programs["decode"], OURS[name], path.absolute())
                result["instructions_per_byte"] = count / file["bytes"]
        files.append(file)

    results = {
        "hardware": machine.hardware(),
        "versions": machine.versions(None),
        "pairs": args.pairs,
        "files": files,
    }
    if args.json:
        args.json.write_text(json.dumps(results, indent=1) + "\n")
    print(real_report.tables(results, args.each))
    ours = [result for file in files for name, result in file["jobs"].items() if name in OURS]
    crashed = any("error" in result and not result["refused"] for result in ours)
    return int(crashed or not real_report.read_by("open", files))


if __name__ == "__main__":
    sys.exit(main())
