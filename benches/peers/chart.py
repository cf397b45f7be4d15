#!/usr/bin/env python3
"""Draw the results of `run.py --json` as bars: a column for each file, a row for each job."""

import argparse
import json
from html import escape
from pathlib import Path

import report
from jobs import JOBS
from report import Json

# Jobs that do like work share a scale. memchr would dwarf the rest, so it is given as a number.
GROUPS = {
    "Read": ["check", "check-1", "open", "index", "openbim"],
    "Read and decode every value": ["decode", "ifc-lite", "ifc-lite-1", "step-io"],
    "Read and write": ["fmt", "openbim-write"],
}
MOST_FILES = 6

MARGIN, LABELS, COLUMN, LONGEST_BAR, ROW = 20, 230, 220, 160, 22
# The chart has its own background, since a page's theme does not always reach an image.
PAPER, RULE, INK, FAINT, OURS, PEER = "#fff", "#d0d7de", "#1f2328", "#59636e", "#0969da", "#9aa4af"


def text(
    x: float, y: float, words: str, fill: str = INK, size: int = 13, bold: bool = False
) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return (
        f'<text x="{x:g}" y="{y:g}" fill="{fill}" font-size="{size}"{weight}>{escape(words)}</text>'
    )


def bar(x: int, y: int, result: Json, fastest: float, ours: bool) -> list[str]:
    if "error" in result:
        return [text(x, y, "refuses the file" if result["refused"] else "fails", FAINT, 12)]
    length = round(max(1, LONGEST_BAR * result["mb_per_s"] / fastest), 1)
    fill = OURS if ours else PEER
    return [
        f'<rect x="{x}" y="{y - 12}" width="{length}" height="15" rx="2" fill="{fill}"/>',
        text(x + length + 5, y, report.figure(result["mb_per_s"]), size=12, bold=ours),
    ]


def chart(results: Json) -> str:
    files = results["files"]
    columns = [(MARGIN + LABELS + COLUMN * index, file) for index, file in enumerate(files)]
    footer = report.setup(results)
    width = 2 * MARGIN + max(LABELS + COLUMN * len(files), 6 * len(footer))
    title = "Speed in MB/s: longer is faster"
    parts = [text(MARGIN, 32, title, size=16, bold=True)]

    y = 60
    for x, file in columns:
        name = file["name"] if len(file["name"]) <= 26 else file["name"][:25] + "…"
        parts.append(text(x, y, name, bold=True))
        parts.append(text(x, y + 16, report.size(file), FAINT, 12))
    y += 16

    def rule() -> str:
        return f'<path d="M{MARGIN} {y + 12}H{width - MARGIN}" stroke="{RULE}"/>'

    for heading, group in GROUPS.items():
        names = [name for name in group if name in files[0]["jobs"]]
        if not names:
            continue
        speeds = [file["jobs"][name].get("mb_per_s", 0) for file in files for name in names]
        parts += [rule(), text(MARGIN, y + 32, heading, FAINT, 12, bold=True)]
        y += 32
        for name in names:
            y += ROW
            job = JOBS[name]
            parts.append(text(MARGIN, y, job.label, OURS if job.ours else INK, bold=job.ours))
            for x, file in columns:
                parts += bar(x, y, file["jobs"][name], max(speeds), job.ours)

    if all("memchr" in report.timed(file["jobs"]) for file in files):
        parts.append(rule())
        y += 32
        parts.append(text(MARGIN, y, "The machine: memchr, one thread"))
        for x, file in columns:
            parts.append(text(x, y, report.figure(file["jobs"]["memchr"]["mb_per_s"]), size=12))

    parts.append(rule())
    parts.append(text(MARGIN, y + 32, "Each group of rows has its own scale.", FAINT, 11))
    parts.append(text(MARGIN, y + 48, footer, FAINT, 11))
    height = y + 48 + MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="img" font-family="Helvetica,Arial,sans-serif">',
            f"<title>{title}</title>",
            f'<rect x="0.5" y="0.5" width="{width - 1}" height="{height - 1}" rx="8" '
            f'fill="{PAPER}" stroke="{RULE}"/>',
            *parts,
            "</svg>\n",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, metavar="RESULTS.json")
    parser.add_argument("out", type=Path, metavar="OUT.svg")
    args = parser.parse_args()
    try:
        results = json.loads(args.results.read_text())
        if len(results["files"]) > MOST_FILES:
            parser.error(f"a chart holds {MOST_FILES} files at most; use run.py --summary for more")
        args.out.write_text(chart(results), encoding="utf-8")
    except OSError as error:
        parser.error(str(error))
    except (ValueError, LookupError, TypeError):
        parser.error(f"{args.results} is not from run.py --json")


if __name__ == "__main__":
    main()
