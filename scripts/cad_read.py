"""`cad_read.py step|ifc FILE OUT` writes what a tool finds in FILE to OUT as JSON.

interop.py runs this as a child process, since both tools can crash or hang. Each tool is imported
only when it is used, which saves a second a file.
"""

import json
import sys
from pathlib import Path
from typing import Any
from zipfile import is_zipfile


def read_step(path: Path) -> dict[str, Any]:
    """Open CASCADE: each solid's volume, and each face's area, which covers open shells too."""
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.STEPControl import STEPControl_Reader
    from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer

    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone:
        sys.exit("ReadFile failed")
    reader.TransferRoots()

    found: dict[str, list[float]] = {"solids": [], "faces": []}
    for name, kind, measure in [
        ("solids", TopAbs_SOLID, BRepGProp.VolumeProperties_s),
        ("faces", TopAbs_FACE, BRepGProp.SurfaceProperties_s),
    ]:
        shapes = TopExp_Explorer(reader.OneShape(), kind)
        while shapes.More():
            properties = GProp_GProps()
            measure(shapes.Current(), properties)
            found[name].append(properties.Mass())
            shapes.Next()
    return found


def read_ifc(path: Path) -> dict[str, Any]:
    """IfcOpenShell: each instance's type and attribute values, as text by id."""
    import ifcopenshell

    def spell(value: object) -> str:
        if isinstance(value, ifcopenshell.entity_instance):
            return f"#{value.id()}" if value.id() else record(value)
        if isinstance(value, tuple):
            return f"({','.join(map(spell, value))})"
        # This is exact for reals, and tells 1 from 1.0.
        return repr(value)

    def attribute(instance: ifcopenshell.entity_instance, index: int) -> str:
        try:
            return spell(instance[index])
        except (RuntimeError, IndexError, UnicodeError) as error:
            # One bad attribute must not hide the rest of the file from the comparison.
            return f"<{type(error).__name__}>"

    def record(instance: ifcopenshell.entity_instance) -> str:
        attributes = (attribute(instance, index) for index in range(len(instance)))
        return f"{instance.is_a()}({','.join(attributes)})"

    model = ifcopenshell.open(path, format=".ifcZIP" if is_zipfile(path) else ".ifc")
    return {f"#{instance.id()}": record(instance) for instance in model}


if __name__ == "__main__":
    kind, source, out = sys.argv[1:]
    read = {"step": read_step, "ifc": read_ifc}[kind]
    Path(out).write_text(json.dumps(read(Path(source))))
