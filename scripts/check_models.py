#!/usr/bin/env python3
"""Check that `p21 extract`, `minify` and `merge` keep the model, on the files of a folder.

Open CASCADE must find the same solids, volumes, colours and tolerances in a STEP file after
`minify` and `extract`. IfcOpenShell must find the same unit, georeferencing, storey, type,
properties, materials, parts and geometry for the elements of an IFC file after all three.
With --schema, each result must pass `p21 check --schema` if its source does. `minify` must leave
at most 65% of the STEP files over 100 kB. The tools are installed into a virtual environment.

Exit status: 0 if all of that holds, 1 if not, 2 if nothing was compared.
"""

import argparse
import hashlib
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import cad_tools
import interop
from check_assemblies import brief, flatten, is_same_shape
from interop import Failure

LARGE = 100_000
MOST_LEFT = 0.65
READER = Path(__file__).with_name("model_read.py")

Found = dict[str, Any]
Call = tuple[Any, ...]


def same_trees(before: list[Found], after: list[Found]) -> bool:
    old, new = flatten(before), flatten(after)
    return len(old) == len(new) and all(map(is_same_shape, old, new))


def contrast(old: str, new: str) -> str:
    start = max(0, len(os.path.commonprefix([old, new])) - 50)
    return f"{interop.excerpt(old, start)} became {interop.excerpt(new, start)}"


def element_differences(before: Found, after: Found) -> list[str]:
    return [
        f"{global_id}: the {fact} {contrast(str(before[global_id][fact]), str(value))}"
        for global_id, facts in after.items()
        for fact, value in facts.items()
        if value != before[global_id][fact]
    ]


def sample(classes: dict[str, str], most: int) -> list[str]:
    """Up to `most` elements: the first of each class, then the second of each, and so on."""
    seen: Counter[str] = Counter()
    ranks = {}
    for global_id, name in classes.items():
        ranks[global_id] = seen[name]
        seen[name] += 1
    return sorted(ranks, key=ranks.__getitem__)[:most]


def twin(global_id: str) -> str:
    """Another valid GlobalId."""
    return str((int(global_id[0], 36) + 1) % 4) + global_id[:0:-1]


@dataclass
class Checker:
    args: argparse.Namespace
    scratch: Path
    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    def p21(self, *words: str | Path) -> bytes:
        return interop.run([self.args.p21, *words], self.args.timeout)

    def read(self, *calls: Call) -> list[Any]:
        """The results of functions of model_read.py. The first argument of each is a file."""
        version = READER.read_bytes()
        keys = [
            version + path.read_bytes() + repr([name, rest]).encode() for name, path, *rest in calls
        ]
        stores = [self.args.cache / hashlib.sha256(key).hexdigest() for key in keys]
        new = {store: call for store, call in zip(stores, calls, strict=True) if not store.exists()}
        if new:
            request, out = self.scratch / "request.json", self.scratch / "found.json"
            request.write_text(json.dumps(list(new.values()), default=str))
            interop.run([sys.executable, READER, request, out], self.args.timeout)
            for store, result in zip(new, json.loads(out.read_text()), strict=True):
                store.write_text(json.dumps(result))
        return [json.loads(store.read_text()) for store in stores]

    def record(self, what: str, differences: list[str]) -> None:
        self.counts[f"{what}: {'different' if differences else 'same'}"] += 1
        self.faults += [f"{what}: {difference}" for difference in differences[:5]]

    def check_schema(self, source: Path, results: list[Path]) -> None:
        if not self.args.schema:
            return
        command = [self.args.p21, "check", "--json", "--schema", self.args.schema, source, *results]
        lines = subprocess.run(command, capture_output=True, check=False).stdout.splitlines()
        original, *reports = map(json.loads, lines)
        for report in reports if original["ok"] and original.get("schemas") else []:
            errors = [it["message"] for it in report["diagnostics"] if it["severity"] == "error"]
            self.record("check --schema", [f"{Path(report['file']).name}: {it}" for it in errors])

    def original(self, *calls: Call) -> list[Any]:
        """As `read`, but with nothing for a source that the tool cannot read."""
        try:
            return self.read(*calls)
        except Failure:
            self.counts["files that the tool cannot read"] += 1
            return []

    def check_step(self, whole: Path, small: Path) -> None:
        rows = [json.loads(line) for line in self.tree(whole)]
        products = {row["product"]: row for row in rows if row["product"]}
        roots = [str(id) for id, row in products.items() if row["depth"] == 0]
        chosen = list(products.values())[: self.args.sample]
        top, parts = (
            self.scratch / "top.stp",
            [self.scratch / f"{it['product']}.stp" for it in chosen],
        )
        for row, part in zip(chosen, parts, strict=True):
            self.p21("extract", whole, str(row["product"]), "-o", part)
        if roots:
            self.p21("extract", whole, *roots, "-o", top)
        self.check_schema(whole, [small, *parts])

        readers = ["shapes", "tolerances", "measures"]
        before = self.original(*((name, whole) for name in readers))
        if not before or not before[0]:
            return
        shapes, tolerances, measures = self.read(*((name, small) for name in readers))
        differences = interop.shape_differences(before[2], measures)
        differences += [] if same_trees(before[0], shapes) else ["the shapes or colours differ"]
        self.record("STEP minify", differences)
        if before[1]:
            for what, found in ("minify", tolerances), ("extract", *self.read(("tolerances", top))):
                lost = Counter(before[1]) - Counter(found) | Counter(found) - Counter(before[1])
                self.record(f"tolerances after {what}", list(lost))
            self.counts["dimensions, tolerances and datums in those"] += len(before[1])
        drawn = [node for node in flatten(before[0]) if node["counts"][1]]
        for row, found in zip(chosen, self.read(*(("shapes", it) for it in parts)), strict=True):
            if namesakes := [node for node in drawn if node["name"] == row["name"]]:
                same = any(is_same_shape(one, other) for one in found[:1] for other in namesakes)
                note = f"#{row['product']} has {[*map(brief, found)]}, not {brief(namesakes[0])}"
                self.record("STEP products extracted", [] if same and len(found) == 1 else [note])

    def tree(self, path: Path) -> list[bytes]:
        # It exits with 1 if the structure has a fault, and still prints the rest.
        command = [self.args.p21, "tree", "--json", path]
        return subprocess.run(command, capture_output=True, check=False).stdout.splitlines()

    def check_ifc(self, whole: Path, small: Path) -> None:
        listing = self.original(("global_ids", whole))
        if not listing or not listing[0]["elements"]:
            return
        every, chosen = (
            list(listing[0]["elements"]),
            sample(listing[0]["elements"], self.args.sample),
        )
        parts = [self.scratch / f"{number}.ifc" for number in range(len(chosen))]
        for global_id, part in zip(chosen, parts, strict=True):
            self.p21("extract", whole, global_id, "-o", part)
        # The file is merged with a copy that has other GlobalIds.
        copy, both, known = (
            self.scratch / "copy.ifc",
            self.scratch / "both.ifc",
            set(listing[0]["all"]),
        )
        pieces = re.split(r"(?m)(^#\d+=\w+\(')(.{22})(?=')", self.p21("fmt", whole).decode())
        copy.write_text("".join(twin(it) if it in known else it for it in pieces))
        self.p21("merge", whole, copy, "-o", both)
        self.check_schema(whole, [small, both, *parts])

        for before in self.original(("elements", whole, every, chosen)):
            twins = [*map(twin, every)], [*map(twin, chosen)]
            calls = [("elements", part, [it], [it]) for it, part in zip(chosen, parts, strict=True)]
            shrunk, first, second, *extracts = self.read(
                ("elements", small, every, chosen),
                ("elements", both, every, chosen),
                ("elements", both, *twins),
                *calls,
            )
            self.record("IFC minify", element_differences(before, shrunk))
            second = dict(zip(every, second.values(), strict=True))
            self.record(
                "IFC merge",
                element_differences(before, first) + element_differences(before, second),
            )
            for found in extracts:
                self.record("IFC elements extracted", element_differences(before, found))
            self.counts["of those, with geometry"] += sum(
                bool(before[it]["geometry"]) for it in chosen
            )

    def check(self, path: Path, kind: str) -> float | None:
        """Gives the share of the file's bytes that `minify` leaves, if p21 reads it."""
        whole, small = self.scratch / f"whole.{kind}", self.scratch / f"small.{kind}"
        try:
            formatted = self.p21("fmt", path)
        except Failure as failure:
            if failure.status != 1:
                raise
            self.counts["files that p21 refuses"] += 1
            return None
        # Both tools misread legacy code pages, and Open CASCADE looks for other files beside one.
        text = path.read_bytes()
        whole.write_bytes(text if text.isascii() else formatted)
        self.p21("minify", path, "-o", small)
        (self.check_ifc if kind == "ifc" else self.check_step)(whole, small)
        return None if b"\0" in text else small.stat().st_size / len(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="searched for exchange files")
    add("--p21", metavar="PATH", help="the program to check (default: build it)")
    add("--schema", metavar="PATH", help="a folder of EXPRESS schemas")
    add("--sample", type=int, default=12, metavar="N", help="objects extracted from each file")
    add("--cache", type=Path, metavar="DIR", help="keeps what the tools find for the next run")
    add("--timeout", type=float, default=600, metavar="S", help="for one step")
    cad_tools.add_venv_option(parser)
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    cad_tools.enter_venv(args.venv)
    args.p21 = args.p21 or interop.build_p21()
    temporary = tempfile.TemporaryDirectory()
    args.cache = args.cache or Path(temporary.name)
    args.cache.mkdir(parents=True, exist_ok=True)

    counts: Counter[str] = Counter()
    shares: dict[str, list[float]] = {"step": [], "ifc": []}
    failed = False
    for path in sorted(
        it for it in args.folder.rglob("*") if it.suffix.lower() in interop.SUFFIXES
    ):
        kind = interop.tool_for(path).kind
        with tempfile.TemporaryDirectory() as scratch:
            checker = Checker(args, Path(scratch), counts)
            try:
                if (share := checker.check(path, kind)) and path.stat().st_size > LARGE:
                    shares[kind].append(share)
            except Failure as failure:
                checker.faults.append(str(failure))
        if checker.faults:
            failed = True
            print(path.relative_to(args.folder), *checker.faults, sep="\n    ", flush=True)

    for what, count in sorted(counts.items()):
        print(f"{count:5} {what}")
    for kind, found in shares.items():
        if found:
            mean = statistics.geometric_mean(found)
            print(f"minify leaves {mean:.1%} of {len(found)} {kind.upper()} files over 100 kB")
            failed |= kind == "step" and mean > MOST_LEFT
    return 1 if failed else 0 if any(what.endswith("same") for what in counts) else 2


if __name__ == "__main__":
    sys.exit(main())
