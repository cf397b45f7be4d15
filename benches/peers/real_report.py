"""What real_files.py compares, and the means and tables of its results."""

from dataclasses import dataclass
from statistics import geometric_mean

from jobs import JOBS, Job
from report import Json, figure, table, timed

# None is told a number of threads: starting them is part of the call that a user makes.
OURS = {
    job.name: job
    for job in [
        Job("open", "open", "decode --open-only", "checked instance table"),
        Job("open-decode", "open and decode", "decode", "every value, none kept"),
        Job("write", "open and canonical write", "decode --write", "to the null device", True),
    ]
}


@dataclass(frozen=True)
class Pairing:
    ours: Job
    peer: Job
    ifc_only: bool = False

    @property
    def name(self) -> str:
        return f"{self.ours.name}/{self.peer.name}"

    @property
    def against(self) -> str:
        return self.peer.label + (" (IFC)" if self.ifc_only else "")


PAIRINGS = [
    Pairing(OURS["open"], JOBS["index"]),
    Pairing(OURS["open"], JOBS["openbim"]),
    Pairing(OURS["open-decode"], JOBS["ifc-lite-1"], ifc_only=True),
    Pairing(OURS["write"], JOBS["openbim-write"]),
]


def read_by(job: str, files: list[Json]) -> list[Json]:
    return [file for file in files if job in timed(file["jobs"])]


def compared(pairing: Pairing, files: list[Json]) -> list[Json]:
    """The files that both sides read."""
    return [file for file in read_by(pairing.ours.name, files) if pairing.name in file["ratios"]]


def mean_ratio(pairing: Pairing, files: list[Json]) -> float:
    return geometric_mean(file["ratios"][pairing.name] for file in files)


def mean(job: str, key: str, files: list[Json]) -> float:
    return geometric_mean(file["jobs"][job][key] for file in files)


def setup(results: Json) -> str:
    hardware = results["hardware"]
    return (
        f"{hardware['cpu']}, {hardware['cores']} cores; timed inside a fresh process, "
        f"median of {results['pairs']} pairs"
    )


def ratio_table(files: list[Json]) -> str:
    rows = [["Ours", "Against", "Files", "Times as fast", "Worst", "Worst file"]]
    for pairing in PAIRINGS:
        cells = ["0", "-", "-", ""]
        if both := compared(pairing, files):
            worst, name = min((file["ratios"][pairing.name], file["name"]) for file in both)
            cells = [str(len(both)), figure(mean_ratio(pairing, both)), figure(worst), name]
        rows.append([pairing.ours.label, pairing.against, *cells])
    return table(rows, "<<>>><")


def speed_table(files: list[Json]) -> str:
    rows = [["Ours", "Files", "MB/s", "Memory/file", "Under half", "Slowest", "Slowest file"]]
    for job in OURS.values():
        if not (read := read_by(job.name, files)):
            continue
        speeds = sorted((file["jobs"][job.name]["mb_per_s"], file["name"]) for file in read)
        average = mean(job.name, "mb_per_s", read)
        memory = mean(job.name, "memory_per_file", read)
        slow = sum(speed < average / 2 for speed, _ in speeds)
        cells = [str(len(read)), figure(average), figure(memory), str(slow)]
        rows.append([job.label, *cells, figure(speeds[0][0]), speeds[0][1]])
    return table(rows, "<>>>>><")


def instruction_table(files: list[Json]) -> str:
    """Empty unless instructions were counted."""
    rows = [["Ours, whole process", "Instructions/byte", "Least", "Most", "Worst file"]]
    for job in OURS.values():
        counts = sorted(
            (count, file["name"])
            for file in read_by(job.name, files)
            if (count := file["jobs"][job.name].get("instructions_per_byte"))
        )
        if counts:
            figures = [geometric_mean(count for count, _ in counts), counts[0][0], counts[-1][0]]
            rows.append([job.label, *map(figure, figures), counts[-1][1]])
    return table(rows, "<>>><") if len(rows) > 1 else ""


def file_table(files: list[Json]) -> str:
    """A line for each file that we read."""
    measures = {"MB/s": "mb_per_s", "memory": "memory_per_file", "instr.": "instructions_per_byte"}
    columns = {
        f"{job} {title}": [file["jobs"].get(job, {}).get(key) for file in files]
        for title, key in measures.items()
        for job in OURS
    }
    columns |= {p.name: [file["ratios"].get(p.name) for file in files] for p in PAIRINGS}
    columns = {title: column for title, column in columns.items() if any(column)}
    rows = [["File", "kB", *columns]]
    for file, *numbers in zip(files, *columns.values(), strict=True):
        cells = [figure(number) if number else "-" for number in numbers]
        rows.append([file["name"], f"{file['bytes'] / 1000:,.0f}", *cells])
    return table(rows, "<>" + ">" * len(columns))


def failures(files: list[Json]) -> str:
    """Why each file is missing from our figures, and where a peer did worse than refuse."""
    lines = []
    for file in files:
        for name, result in file["jobs"].items():
            if "error" not in result:
                continue
            if not result["refused"]:
                lines.append(f"{name} FAILS on {file['name']}: {result['error']}")
            elif name in OURS:
                lines.append(f"{name} refuses {file['name']}: {result['error']}")
            if name == "open":
                break
    return "\n".join(lines)


def tables(results: Json, each: bool) -> str:
    parts = [setup(results)]
    if files := read_by("open", results["files"]):
        parts += [file_table(files)] if each else []
        parts += [ratio_table(files), speed_table(files), instruction_table(files)]
    parts.append(failures(results["files"]))
    return "\n\n".join(part for part in parts if part)
