#!/usr/bin/env python3
"""Draw the results of `real_files.py --json` as bars: ours above each peer."""

import argparse
import json
from html import escape
from pathlib import Path

import real_report
import report
from real_report import PAIRINGS, Pairing
from report import Json

MOST_LARGE_FILES = 4

MARGIN, LABELS, COLUMN, LONGEST_BAR, ROW = 20, 260, 220, 120, 20
# The chart has its own background, since a page's theme does not always reach an image.
PAPER, RULE, INK, FAINT, OURS, PEER = "#fff", "#d0d7de", "#1f2328", "#59636e", "#0969da", "#9aa4af"


def text(
    x: float, y: float, words: str, fill: str = INK, size: int = 13, bold: bool = False
) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return (
        f'<text x="{x:g}" y="{y:g}" fill="{fill}" font-size="{size}"{weight}>{escape(words)}</text>'
    )


def bars(x: int, y: int, pairing: Pairing, files: list[Json]) -> list[str]:
    """Our bar and the peer's, over the files that both read."""
    both = real_report.compared(pairing, files)
    if not both:
        return [text(x, y + ROW / 2, "not compared", FAINT, 12)]
    speeds = [real_report.mean(job.name, "mb_per_s", both) for job in (pairing.ours, pairing.peer)]
    times = f" ({report.figure(real_report.mean_ratio(pairing, both))}×)"
    parts = []
    for speed, ours in zip(speeds, (True, False), strict=True):
        length = round(max(1, LONGEST_BAR * speed / max(speeds)), 1)
        fill, label = (OURS, times) if ours else (PEER, "")
        parts += [
            f'<rect x="{x}" y="{y - 12}" width="{length}" height="15" rx="2" fill="{fill}"/>',
            text(x + length + 5, y, report.figure(speed) + label, size=12, bold=ours),
        ]
        y += ROW
    return parts


def chart(results: Json, large: list[Json]) -> str:
    real = real_report.read_by("open", results["files"])
    sizes = sorted(real, key=lambda file: file["bytes"])
    span = f"{report.size(sizes[0])} to {report.size(sizes[-1])}, geometric mean"
    columns = [(f"{len(real)} real files", span, real)]
    columns += [(file["name"], report.size(file), [file]) for file in large]
    lefts = [MARGIN + LABELS + COLUMN * index for index in range(len(columns))]
    footer = real_report.setup(results)
    width = 2 * MARGIN + max(LABELS + COLUMN * len(columns), 6 * len(footer))
    title = "Speed in MB/s: longer is faster"
    parts = [text(MARGIN, 32, title, size=16, bold=True)]

    y = 76
    for x, (name, detail, _) in zip(lefts, columns, strict=True):
        parts.append(text(x, y - 16, name if len(name) <= 26 else name[:25] + "…", bold=True))
        parts.append(text(x, y, detail, FAINT, 11))

    def rule() -> str:
        return f'<path d="M{MARGIN} {y + 12}H{width - MARGIN}" stroke="{RULE}"/>'

    for pairing in PAIRINGS:
        parts.append(rule())
        y += 34
        parts.append(text(MARGIN, y, f"part21 {pairing.ours.label}", OURS, bold=True))
        parts.append(text(MARGIN, y + ROW, pairing.against))
        for x, (_, _, files) in zip(lefts, columns, strict=True):
            parts += bars(x, y, pairing, files)
        y += ROW

    note = "Each pair of bars has its own scale, and covers the files that both sides read."
    parts += [rule(), text(MARGIN, y + 32, note, FAINT, 11)]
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
    parser.add_argument(
        "--large", type=Path, metavar="LARGE.json", help="add a column for each file of this run"
    )
    args = parser.parse_args()
    try:
        results = json.loads(args.results.read_text())
        large = json.loads(args.large.read_text())["files"] if args.large else []
        if len(large) > MOST_LARGE_FILES:
            parser.error(f"--large takes a run of {MOST_LARGE_FILES} files at most")
        args.out.write_text(chart(results, large), encoding="utf-8")
    except OSError as error:
        parser.error(str(error))
    except (ValueError, LookupError, TypeError):
        parser.error("the results are not from real_files.py --json, or hold no file that was read")


if __name__ == "__main__":
    main()
