#!/usr/bin/env python3
"""Check that each readable file of a folder keeps its data through the commands of p21.

JSON must give back the same canonical bytes. For the other commands `p21 diff` is the judge, and
it is itself tried on a shuffled, renumbered copy, with and without one changed real.

Exit status: 0 if all is kept, 1 if not, 2 if no file could be read.
"""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from interop import SUFFIXES, build_p21


def change_a_real(value: Any) -> bool:
    members = value.items() if isinstance(value, dict) else enumerate(value)
    for key, member in members:
        if isinstance(member, float):
            value[key] = 1.25 if member == 0 else -member
            return True
        if isinstance(member, list | dict) and change_a_real(member):
            return True
    return False


def checks(program: str, path: Path) -> Iterator[tuple[str, bool]]:
    def p21(*args: str | Path, given: bytes = b"") -> bytes:
        return subprocess.run([program, *args], input=given, capture_output=True, check=False).stdout

    def differences(old: Path, new: bytes, *flags: str) -> int | None:
        lines = p21("diff", "--json", "--brief", *flags, old, "-", given=new)
        found = json.loads(lines) if lines else {"verdict": "undecided"}
        decided = found.pop("verdict") != "undecided"
        return sum(found.values()) if decided else None

    canonical, lines = p21("fmt", path), p21("json", path)
    if not canonical:
        return
    yield "from-json", p21("fmt", "-", given=p21("from-json", "-", given=lines)) == canonical
    yield "renumber", differences(path, p21("renumber", path), "--header") == 0
    yield "merge", differences(path, p21("merge", path)) == 0
    yield "header --anonymize", differences(path, p21("header", "--anonymize", path)) == 0

    # Scripts cannot reorder or pick from a file with other sections so simply.
    others = [line for line in lines.splitlines() if not line.startswith(b'{"id"')]
    instances = [line for line in lines.splitlines() if line.startswith(b'{"id"')]
    if not instances or sum(line.startswith(b'{"section"') for line in others) > 1:
        return
    records = map(json.loads, instances)
    types = sorted({record.get("type") or record["complex"][0]["type"] for record in records})
    yield "extract", differences(path, p21("extract", path, *types)) == 0

    def shuffled() -> bytes:
        text = p21("from-json", "-", given=b"\n".join(others + instances))
        return p21("renumber", "-", given=text)

    random.Random(21).shuffle(instances)
    yield "diff, shuffled", differences(path, shuffled()) == 0
    for index, line in enumerate(instances):
        if change_a_real(record := json.loads(line)):
            # Python may round the line's other reals, but that is still one instance.
            instances[index] = json.dumps(record).encode()
            yield "diff, one real changed", differences(path, shuffled()) == 1
            break


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="searched for exchange files")
    parser.add_argument("--p21", metavar="PATH", help="the program to check (default: build it)")
    args = parser.parse_args()
    program = args.p21 or build_p21()

    tried: Counter[str] = Counter()
    passed: Counter[str] = Counter()
    for path in sorted(p for p in args.folder.rglob("*") if p.suffix.lower() in SUFFIXES):
        for name, ok in checks(program, path):
            tried[name] += 1
            passed[name] += ok
            if not ok:
                print(f"{path.relative_to(args.folder)}: {name} failed", flush=True)
    for name, count in tried.items():
        print(f"{name}: {passed[name]} of {count}")
    return 2 if not tried else 0 if passed == tried else 1


if __name__ == "__main__":
    sys.exit(main())
