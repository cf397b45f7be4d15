#!/usr/bin/env python3
"""Time p21 beside other Part 21 readers on the files given.

Builds p21 and the peers, then times whole processes. One untimed round warms the page cache; the
timed rounds take the jobs in turn, so that a busy moment falls on all alike. A time is the median,
the spread is the range over the median, memory is the highest peak resident size (mapped pages
included), and a MB is 1,000,000 bytes. Compare figures only within one run.

The peers are built in release mode with LTO, get a mapped file where they take bytes, and
never free their results. Needs cargo, and Linux or macOS.

Exit status: 1 if one of our jobs crashes or times out, 2 for a wrong call or a failed build.
A refused file is only reported. real_files.py times the library in place of the program.
"""

import argparse
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import machine
import report
from jobs import JOBS, Job
from report import Json

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


@dataclass(frozen=True)
class Bench:
    jobs: list[Job]
    programs: dict[str, Path]
    threads: int
    runs: int
    timeout: int
    sink: str

    def time_file(self, path: Path) -> Json:
        samples: dict[Job, list[Json]] = {job: [] for job in self.jobs}
        results: Json = {}
        start, stolen = time.monotonic(), machine.stolen_seconds()
        for round_ in range(1 + self.runs):
            # Each round starts one job later, so that no job always comes first.
            turn = round_ % len(self.jobs)
            for job in self.jobs[turn:] + self.jobs[:turn]:
                if job.name in results:
                    continue
                progress(f"{path.name}: round {round_} of {self.runs}, {job.label}")
                sample = self.measure(job, path)
                if "error" in sample:
                    results[job.name] = sample
                elif round_ > 0:
                    samples[job].append(sample)
        progress("")
        stolen = (machine.stolen_seconds() - stolen) / (time.monotonic() - start)

        size = path.stat().st_size
        jobs = {job.name: results.get(job.name) or digest(samples[job], size) for job in self.jobs}
        file = {"name": path.name, "bytes": size, "stolen_cores": stolen}
        return file | {"jobs": jobs, "ratios": report.ratios(jobs)}

    def measure(self, job: Job, path: Path) -> Json:
        words = [str(self.threads) if word == "N" else word for word in job.command.split()[1:]]
        sink = self.sink if job.writes else os.devnull
        launcher = [str(self.programs["measure"]), str(self.timeout), sink]
        # A file takes the messages, since a full pipe would stall the job.
        with tempfile.TemporaryFile() as stderr:
            done = subprocess.run(
                [*launcher, self.programs[job.program], *words, path],
                stdout=subprocess.PIPE,
                stderr=stderr,
                check=False,
            )
            sample: Json = json.loads(done.stdout) if done.returncode == 0 else {"status": 2}
            stderr.seek(0)
            messages = stderr.read().decode(errors="replace").replace(str(path), path.name)
        if sample["status"] == 0:
            return sample | {"last_message": messages.rstrip().rpartition("\n")[2]}
        return {"refused": sample["status"] == 1, "error": self.cause(sample["status"], messages)}

    def cause(self, status: int, messages: str) -> str:
        if status == -signal.SIGALRM:
            return f"no result in {self.timeout} s"
        if status < 0:
            return f"killed by signal {-status}"
        lines = messages.strip().splitlines() or [f"exit {status}"]
        line = next((line for line in lines if line.startswith("error")), lines[0])
        # A peer may quote raw bytes of the file.
        return "".join(c if c.isprintable() else "?" for c in line[:100])


def digest(samples: list[Json], size: int) -> Json:
    seconds = [sample["seconds"] for sample in samples]
    median = statistics.median(seconds)
    peak = max(sample["peak_bytes"] for sample in samples)
    return {
        "seconds": seconds,
        "median_seconds": median,
        "mb_per_s": size / 1e6 / median,
        "peak_bytes": peak,
        "memory_per_file": peak / size,
    }


def progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


def build(package: Path, *options: str) -> dict[str, Path]:
    """Build in release mode, and return the programs by name."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics", *options]
    done = subprocess.run(command, cwd=package, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(2)
    artifacts = map(json.loads, done.stdout.splitlines())
    return {a["target"]["name"]: Path(a["executable"]) for a in artifacts if a.get("executable")}


def find_programs(jobs: list[Job], p21: Path | None) -> dict[str, Path]:
    needed = {job.program for job in jobs}
    programs = {}
    if p21:
        programs = {"p21": p21, "decode": example_beside(p21)}
    else:
        if "p21" in needed:
            programs |= build(ROOT)
        if "decode" in needed:
            programs |= build(ROOT, "--example", "decode")
    features = ["--features", "step-io"] if "step-io" in needed else []
    return programs | build(HERE, "--locked", "--examples", *features)


def example_beside(p21: Path) -> Path:
    return p21.parent / "examples" / "decode"


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a positive whole number")
    return int(text)


def job_list(text: str) -> list[Job]:
    names = text.split(",")
    if unknown := [name for name in names if name not in JOBS]:
        raise argparse.ArgumentTypeError(f"no job {unknown[0]!r}; choose from {','.join(JOBS)}")
    return [job for job in JOBS.values() if job.name in names]


def parse_arguments() -> argparse.Namespace:
    jobs = [[f"  {job.name}", f"{job.label}: {job.includes}"] for job in JOBS.values()]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"jobs:\n{report.table(jobs, '<<')}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE")
    add("--threads", type=positive, default=2, metavar="N", help="for each job (default: 2)")
    add("--runs", type=positive, default=5, metavar="N", help="timed rounds (default: 5)")
    add("--only", type=job_list, metavar="JOB,...", help="run only these jobs")
    add("--json", type=Path, metavar="OUT", help="store the results")
    add(
        "--p21",
        type=Path,
        metavar="PATH",
        help="do not build ours: time this p21, and examples/decode beside it",
    )
    add("--to-file", action="store_true", help="write to a file in TMPDIR, not to the null device")
    add("--timeout", type=positive, default=600, metavar="S", help="for one run (default: 600)")
    args = parser.parse_args()

    for path in args.files:
        if not (path.is_file() and path.stat().st_size and os.access(path, os.R_OK)):
            parser.error(f"{path} is not a readable file with something in it")
    if args.json and (args.json.is_dir() or not os.access(args.json.parent, os.W_OK)):
        parser.error(f"cannot write {args.json}")
    args.jobs = args.only or list(JOBS.values())
    if args.p21:
        args.p21 = args.p21.absolute()
        if not (args.p21.is_file() and os.access(args.p21, os.X_OK)):
            parser.error(f"{args.p21} is not a program")
        example = example_beside(args.p21)
        if not example.exists() and any(job.program == "decode" for job in args.jobs):
            if args.only:
                parser.error(f"the library jobs need {example}")
            print(f"no {example}: leaving out the library jobs", file=sys.stderr)
            args.jobs = [job for job in args.jobs if job.program != "decode"]
    return args


def main() -> int:
    args = parse_arguments()
    programs = find_programs(args.jobs, args.p21)
    results: Json = {
        "hardware": machine.hardware(),
        "versions": machine.versions(programs.get("p21")),
        "threads": args.threads,
        "runs": args.runs,
        "sink": "a file" if args.to_file else "the null device",
        "files": [],
    }
    print(report.setup(results), flush=True)
    with tempfile.NamedTemporaryFile() as scratch:
        sink = scratch.name if args.to_file else os.devnull
        bench = Bench(args.jobs, programs, args.threads, args.runs, args.timeout, sink)
        for path in args.files:
            file = bench.time_file(path.absolute())
            results["files"].append(file)
            print(f"\n{report.file_tables(file)}", flush=True)
    if args.json:
        args.json.write_text(json.dumps(results, indent=1) + "\n")

    ours = [file["jobs"][job.name] for file in results["files"] for job in args.jobs if job.ours]
    return int(any("error" in result and not result["refused"] for result in ours))


if __name__ == "__main__":
    sys.exit(main())
