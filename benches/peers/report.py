"""Ratios and tables from the results of run.py."""

from typing import Any

from jobs import COMPARISONS, JOBS

# A part of the results, in the form that --json stores.
Json = dict[str, Any]


def timed(jobs: Json) -> Json:
    """The jobs that read the file."""
    return {name: result for name, result in jobs.items() if "error" not in result}


def ratios(jobs: Json) -> Json:
    """How many times as fast we are, for each comparison in which both sides read the file."""
    seconds = {name: result["median_seconds"] for name, result in timed(jobs).items()}
    found = {}
    for comparison in COMPARISONS:
        bases = [base for base in comparison.bases if base in seconds]
        if bases and comparison.job in seconds:
            base = min(bases, key=seconds.__getitem__)
            found[comparison.name] = {
                "base": base,
                "times": seconds[base] / seconds[comparison.job],
            }
    return found


def setup(results: Json) -> str:
    hardware = results["hardware"]
    return (
        f"{hardware['cpu']}, {hardware['cores']} cores; threads: {results['threads']}; "
        f"whole process, median of {results['runs']}; output to {results['sink']}"
    )


def file_tables(file: Json) -> str:
    """Everything about one file."""
    rows = [["Job", "ms", "Spread", "MB/s", "Memory/file", ""]]
    for name, result in file["jobs"].items():
        if "error" in result:
            note = f"{'refuses' if result['refused'] else 'fails'}: {result['error']}"
            rows.append([JOBS[name].label, "-", "-", "-", "-", note])
            continue
        median, seconds = result["median_seconds"], result["seconds"]
        rows.append(
            [
                JOBS[name].label,
                figure(median * 1000),
                f"{(max(seconds) - min(seconds)) / median:.0%}",
                figure(result["mb_per_s"]),
                figure(result["memory_per_file"]),
                "",
            ]
        )
    text = f"{file['name']}, {size(file)}\n{table(rows, '<>>>><')}"
    if (stolen := file["stolen_cores"]) > 0.02:
        text += f"\nThe host held back {stolen:.2f} cores on average, which slows parallel jobs most."

    rows = [["Ours", "Against", "Times", ""]]
    for comparison in COMPARISONS:
        if comparison.job not in file["jobs"] or not file["jobs"].keys() & comparison.bases:
            continue
        ours = JOBS[comparison.job].label
        if ratio := file["ratios"].get(comparison.name):
            rows.append([ours, JOBS[ratio["base"]].label, figure(ratio["times"]), ""])
        else:
            rows.append([ours, JOBS[comparison.bases[0]].label, "-", "one side gave no time"])
    return text if len(rows) == 1 else f"{text}\n\n{table(rows, '<<><')}"


def size(file: Json) -> str:
    scale, unit = (1e6, "MB") if file["bytes"] >= 1e6 else (1e3, "kB")
    return f"{figure(file['bytes'] / scale)} {unit}"


def figure(number: float) -> str:
    return f"{number:,.{0 if number >= 100 else 1 if number >= 10 else 2}f}"


def table(rows: list[list[str]], alignment: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{align}{width}" for align, width in zip(alignment, widths, strict=True)]
    return "\n".join("  ".join(map(format, row, formats)).rstrip() for row in rows)
