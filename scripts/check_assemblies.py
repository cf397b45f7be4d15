#!/usr/bin/env python3
"""Check `p21 tree` and `p21 extract` against Open CASCADE, on the STEP files of a folder.

The tree must have the names and quantities that Open CASCADE finds. Each product is extracted, and
Open CASCADE must find in that file one shape with the solids, faces, volume and colours that the
product has in the whole. The tool is installed from PyPI into a virtual environment.

Exit status: 0 if nothing differs, 1 if something does, 2 if nothing was compared.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import cad_tools
from interop import TOLERANCE, Failure, build_p21, run

Node = dict[str, Any]


def read_shapes(path: Path) -> list[Node]:
    """The trees that Open CASCADE finds, with each shape's measures and colours."""
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Quantity import Quantity_Color
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDF import TDF_ChildIterator, TDF_Label
    from OCP.TDocStd import TDocStd_Document
    from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer
    from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_ColorType, XCAFDoc_DocumentTool
    from OCP.XCAFDoc import XCAFDoc_ShapeTool as Shapes

    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader = STEPCAFControl_Reader()
    reader.SetGDTMode(False)
    reader.SetViewMode(False)
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.Transfer(document):
        return []

    def children(label: TDF_Label) -> list[TDF_Label]:
        found, rest = [], TDF_ChildIterator(label)
        while rest.More():
            found.append(rest.Value())
            rest.Next()
        return found

    def count(shape: Any, kind: Any) -> int:
        found, rest = 0, TopExp_Explorer(shape, kind)
        while rest.More():
            found += 1
            rest.Next()
        return found

    def colours(label: TDF_Label) -> list[str]:
        colour, kinds = Quantity_Color(), XCAFDoc_ColorType.__members__.values()
        return [
            f"{colour.Red():.4f} {colour.Green():.4f} {colour.Blue():.4f}"
            for kind in kinds
            if XCAFDoc_ColorTool.GetColor_s(label, kind, colour)
        ]

    def describe(label: TDF_Label) -> Node:
        name, shape, volume = TDataStd_Name(), Shapes.GetShape_s(label), GProp_GProps()
        named = label.FindAttribute(TDataStd_Name.GetID_s(), name)
        BRepGProp.VolumeProperties_s(shape, volume, OnlyClosed=True)
        parts = []
        for child in children(label):
            target = TDF_Label()
            if Shapes.GetReferredShape_s(child, target):
                parts.append(describe(target))
        painted = [colour for each in [label, *children(label)] for colour in colours(each)]
        return {
            "name": name.Get().ToExtString() if named else "",
            "counts": [count(shape, TopAbs_SOLID), count(shape, TopAbs_FACE)],
            "volume": volume.Mass(),
            "colours": sorted(painted + [colour for part in parts for colour in part["colours"]]),
            "parts": parts,
        }

    labels = children(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    return [describe(label) for label in labels if Shapes.IsShape_s(label) and Shapes.IsFree_s(label)]


def open_cascade(paths: list[Path], scratch: Path, timeout: float) -> list[list[Node]]:
    """Reads in a child process, since the tool can crash or hang."""
    report = scratch / "found.json"
    run([sys.executable, __file__, "--read", report, *paths], timeout)
    found: list[list[Node]] = json.loads(report.read_text())
    return found


def own_tree(p21: str, path: Path, timeout: float) -> list[Node]:
    done = subprocess.run([p21, "tree", "--json", path], capture_output=True, timeout=timeout, check=False)
    levels: list[list[Node]] = [[]]
    for line in map(json.loads, done.stdout.splitlines()):
        node = {**line, "parts": []}
        del levels[line["depth"] + 1 :]
        levels[-1] += [node] * int(line["quantity"])
        levels.append(node["parts"])
    return levels[0]


def flatten(nodes: list[Node]) -> list[Node]:
    return [each for node in nodes for each in [node, *flatten(node["parts"])]]


def paths_in(nodes: list[Node], leaves: set[str], above: str = "") -> Counter[str]:
    """Each path of names, with how often it occurs. Nothing is followed below `leaves`."""
    found: Counter[str] = Counter()
    for node in nodes:
        path = f"{above}/{node['name']}"
        found[path] += 1
        if path not in leaves:
            found += paths_in(node["parts"], leaves, path)
    return found


def tree_differences(ours: list[Node], theirs: list[Node]) -> list[str]:
    own = paths_in(ours, set())
    # Open CASCADE also splits a part of several bodies into components.
    leaves = {path for path in own if not any(other.startswith(path + "/") for other in own)}
    other = paths_in(theirs, leaves)
    paths = sorted(own.keys() | other.keys())
    return [f"{path}: {own[path]}, not {other[path]}" for path in paths if own[path] != other[path]]


def is_same_shape(one: Node, other: Node) -> bool:
    close = math.isclose(one["volume"], other["volume"], rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return close and all(one[key] == other[key] for key in ["counts", "colours"])


def brief(node: Node) -> str:
    return f"{node['counts']} solids and faces, volume {node['volume']:.6g}, {len(node['colours'])} colours"


def check(path: Path, p21: str, timeout: float, counts: Counter[str]) -> list[str]:
    ours = own_tree(p21, path, timeout)
    # A circuit board in AP210 has usages too, but of things that have no shape.
    if not ours or b"ELECTRONIC_ASSEMBLY" in run([p21, "header", path], timeout):
        return []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        # Open CASCADE garbles names in a legacy code page. It also looks beside a file for the
        # parts that it names, which an extract cannot have.
        whole, text = scratch / "whole.stp", path.read_bytes()
        whole.write_bytes(text if text.isascii() else run([p21, "fmt", path], timeout))
        [theirs] = open_cascade([whole], scratch, timeout)

        def has_shape(node: Node) -> bool:
            part = run([p21, "extract", path, str(node["definition"])], timeout)
            return b"SHAPE_DEFINITION_REPRESENTATION" in part

        notes = []
        if any(node["parts"] for node in ours) and not theirs:
            counts["assemblies in which Open CASCADE finds no shape"] += 1
        elif any(node["parts"] for node in ours):
            # Open CASCADE leaves out a product with no shape, such as a material.
            notes = tree_differences([*filter(has_shape, ours)], theirs)
            counts["trees that differ" if notes else "trees the same"] += 1

        shapes = [node for node in flatten(theirs) if node["counts"][1]]
        names = {node["name"] for node in shapes}
        products = {node["definition"]: node for node in flatten(ours) if node["name"] in names}
        parts = [scratch / f"{definition}.stp" for definition in products]
        for product, part in zip(products.values(), parts, strict=True):
            run([p21, "extract", path, str(product["product"]), "-o", part], timeout)
        for product, found in zip(products.values(), open_cascade(parts, scratch, timeout), strict=True):
            namesakes = [node for node in shapes if node["name"] == product["name"]]
            same = len(found) == 1 and any(is_same_shape(found[0], node) for node in namesakes)
            counts["extracted products the same" if same else "extracted products that differ"] += 1
            if not same:
                notes.append(f"#{product['product']} has {[*map(brief, found)]}, not {brief(namesakes[0])}")
    return notes


def main() -> int:
    if sys.argv[1:2] == ["--read"]:
        Path(sys.argv[2]).write_text(json.dumps([read_shapes(Path(path)) for path in sys.argv[3:]]))
        return 0
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="searched for .stp and .step")
    parser.add_argument("--p21", metavar="PATH", help="the program to check (default: build it)")
    parser.add_argument("--timeout", type=float, default=120, metavar="S", help="for one step")
    cad_tools.add_venv_option(parser)
    args = parser.parse_args()
    cad_tools.enter_venv(args.venv)
    p21 = args.p21 or build_p21()

    counts: Counter[str] = Counter()
    failed = False
    for path in sorted(p for p in args.folder.rglob("*") if p.suffix.lower() in {".stp", ".step"}):
        try:
            notes = check(path, p21, args.timeout, counts)
        except Failure as failure:
            notes = [str(failure)]
        if notes:
            failed = True
            print(path.relative_to(args.folder), *notes, sep="\n    ", flush=True)
    for what, count in sorted(counts.items()):
        print(f"{count} {what}")
    return 1 if failed else 0 if counts["trees the same"] else 2


if __name__ == "__main__":
    sys.exit(main())
