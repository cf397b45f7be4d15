#!/usr/bin/env python3
"""Shows whether the commands that work on objects stay linear from 20 to 200 MB. Needs Linux.

Each input is one model, whose objects share a storey, a type, a layer or an assembly. The lists of
those grow with the file, so reading one for each object would take quadratic time.

Exit status: 0 if no job takes twice as long for each megabyte at the larger size, 1 if one does.
"""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SIZES = (20, 200)
MOST_GROWTH = 2
ID = re.compile(r"#(\d+)")

Records = dict[int, str]


def read(p21: str, name: str) -> tuple[str, Records]:
    """The header of a fixture, and its records by id."""
    text = subprocess.check_output([p21, "fmt", ROOT / "fixtures" / name], text=True)
    lines = re.findall(r"(?m)^#(\d+)=(.*)", text)
    return text[: text.index("#1=")], {int(id): record for id, record in lines}


def copies(records: Records, size: int) -> Iterator[str]:
    """Each copy of `records`, under new ids and GlobalIds and with its own points."""
    text = "".join(f"#{id}={record}\n" for id, record in records.items())
    text = re.sub(r"'0Cabin\d{14}", "'0Cabin{0:014}", text)
    text = re.sub(r"(POINT\((?:'',)?\(-?\d+\.\d*)(?=,)", r"\1{0:06}", text)
    text = ID.sub(lambda id: f"#{{0}}{int(id[1]):03}" if int(id[1]) in records else id[0], text)
    copy = 0
    while size > 0:
        copy += 1
        yield (made := text.format(copy))
        size -= len(made)


def model(header: str, shared: Records, own: Records, size: int) -> str:
    """Copies of `own`, of which the lists in `shared` name every one."""
    objects = list(copies(own, size))

    def every_copy(id: re.Match[str]) -> str:
        if int(id[1]) not in own:
            return id[0]
        return ",".join(f"#{copy + 1}{int(id[1]):03}" for copy in range(len(objects)))

    lists = [f"#{id}={ID.sub(every_copy, record)}\n" for id, record in shared.items()]
    return "".join([header, *lists, *objects, "ENDSEC;\nEND-ISO-10303-21;\n"])


def building(p21: str, size: int) -> str:
    header, records = read(p21, "models/cabin.ifc")
    own = {id: record for id, record in records.items() if 20 <= id <= 46}
    # The outline of 400 points gives a wall the weight of a real element.
    corners = range(100, 500)
    own |= {id: f"IFCCARTESIANPOINT(({id % 200}.5,{id // 7}.));" for id in corners}
    own[500] = f"IFCPOLYLINE(({','.join(f'#{id}' for id in corners)},#100));"
    own |= {510 + n: f"IFCPROPERTYSINGLEVALUE('P{n}',$,IFCINTEGER({n}),$);" for n in range(20)}
    members = ",".join(f"#{510 + n}" for n in range(20))
    own[530] = f"IFCPROPERTYSET('0Cabin{0:014}p1',$,'Own',$,({members}));"
    own[531] = f"IFCRELDEFINESBYPROPERTIES('0Cabin{0:014}p2',$,$,$,(#20),#530);"
    own[22] = "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#500);"
    return model(header, {id: it for id, it in records.items() if id not in own}, own, size)


def assembly(p21: str, size: int) -> str:
    header, records = read(p21, "exported/bracket.stp")
    shared = {id: records.pop(id) for id in (1, 2, 8, 9, 594)} | {
        600: "PRODUCT('top','top','',(#8));",
        601: "PRODUCT_DEFINITION_FORMATION('','',#600);",
        602: "PRODUCT_DEFINITION('','',#601,#9);",
        603: "PRESENTATION_LAYER_ASSIGNMENT('','',(#15));",
        604: "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#611),#605);",
        605: "GEOMETRIC_REPRESENTATION_CONTEXT('','',3);",
        606: "PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));",
    }
    records[7] = f"PRODUCT('0Cabin{0:014}','bracket','',(#8));"
    records[610] = "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#602,#5,$);"
    records[611] = "STYLED_ITEM('',(#606),#15);"
    return model(header, shared, records, size)


# How to make each model, the id of one object in it, the type of them all, and an edit to each.
MODELS: dict[str, tuple[Callable[[str, int], str], str, str, tuple[str, str]]] = {
    "ifc": (building, "1020", "IFCWALL", ("IFCINTEGER(7)", "IFCINTEGER(70)")),
    "stp": (assembly, "1007", "PRODUCT", (",4.);", ",4.5);")),
}


def seconds(command: list[str], folder: Path) -> float:
    """The better of two runs, in processor time, which other load affects less."""
    times = []
    for _ in range(2):
        if "--each" in command:
            shutil.rmtree(folder / "parts", ignore_errors=True)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        # These two exit with 1 to say that they found a difference.
        if done.returncode not in (0, int(command[1] in ("fmt", "diff"))):
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode()[-2000:]}")
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def measure(p21: str, ending: str, megabytes: int) -> dict[str, float]:
    """Milliseconds for each megabyte, by job."""
    make, one, every, edit = MODELS[ending]
    with tempfile.TemporaryDirectory() as scratch:
        folder, (a, b, c) = Path(scratch), (f"{name}.{ending}" for name in "abc")
        text = make(p21, megabytes * 1_000_000)
        (folder / a).write_text(text)
        (folder / b).write_text(text.replace("'0Cabin", "'1Cabin"))
        # In the third file, every object has changed and every id is new.
        (folder / c).write_text(text.replace(*edit))
        subprocess.run([p21, "renumber", c, "--in-place"], cwd=folder, check=True)
        jobs = {
            "fmt": ["fmt", a, "-o", os.devnull],
            "show --name --where": ["show", a, "--name", "*", "--where", "Name~*a*"],
            "table --properties": ["table", a, every, "--properties", "--json"],
            "table --properties --csv": ["table", a, every, "--properties", "--csv"],
            "set": ["set", a, every, "Description=x"],
            "tree": ["tree", a],
            "tree --bom": ["tree", a, "--bom"],
            "diff": ["diff", a, c],
            "diff --by-object": ["diff", a, c, "--by-object"],
            "extract one": ["extract", a, one, "-o", os.devnull],
            "extract all": ["extract", a, every, "-o", os.devnull],
            "extract --each": ["extract", a, every, "--each", "-o", "parts"],
            "fmt --check, those files": ["fmt", "--check", "parts"],
            "merge two": ["merge", a, b, "-o", os.devnull],
            "minify": ["minify", a, "-o", os.devnull],
        }
        return {name: seconds([p21, *job], folder) * 1e9 / len(text) for name, job in jobs.items()}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--p21", type=Path, help="the program to measure; by default it is built")
    args = parser.parse_args()
    if args.p21 is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    p21 = str((args.p21 or ROOT / "target/release/p21").resolve())
    worst = 0.0
    for ending in MODELS:
        small, large = (measure(p21, ending, size) for size in SIZES)
        print(f"{f'.{ending}, ms/MB':<26}{SIZES[0]:>5} MB{SIZES[1]:>5} MB  growth   x fmt")
        for job in small:
            growth, ratio = large[job] / small[job], large[job] / large["fmt"]
            print(f"{job:<26}{small[job]:>8.1f}{large[job]:>8.1f}{growth:>8.2f}{ratio:>8.1f}")
            worst = max(worst, growth)
    return int(worst >= MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
