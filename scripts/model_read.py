"""`model_read.py REQUEST OUT` writes to OUT, as JSON, the models that other tools find in files.

REQUEST is a JSON list of calls, each the name of a function here with its arguments.
check_models.py runs this as a child process, since both tools can crash or hang.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any, TypeAlias
from zipfile import is_zipfile

import cad_read
import check_assemblies

Found = dict[str, Any]
# A file or an instance of IfcOpenShell, whose attributes depend on the schema.
Ifc: TypeAlias = Any


def shapes(path: str) -> list[Found]:
    """Open CASCADE: the assembly trees, with each shape's solids, faces, volume and colours."""
    return check_assemblies.read_shapes(Path(path))


def measures(path: str) -> Found:
    """Open CASCADE: the volume of each solid, and the area of each face."""
    return cad_read.read_step(Path(path))


def tolerances(path: str) -> list[str]:
    """Open CASCADE: each dimension, tolerance and datum, with how many shapes it applies to."""
    text = Path(path).read_bytes()
    if b"_TOLERANCE" not in text and b"DIMENSIONAL_CHARACTERISTIC" not in text:
        return []
    from OCP import TDF, XCAFDoc, collections
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDocStd import TDocStd_Document

    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(path)
    reader.Transfer(document)
    root = XCAFDoc.XCAFDoc_DocumentTool.DGTsLabel_s(document.Main())
    found, labels = [], TDF.TDF_ChildIterator(root)
    while labels.More():
        label = labels.Value()
        labels.Next()
        first, second = collections.Sequence_TDF_Label(), collections.Sequence_TDF_Label()
        XCAFDoc.XCAFDoc_DimTolTool.GetRefShapeLabel_s(label, first, second)
        if label.IsAttribute(XCAFDoc.XCAFDoc_Dimension.GetID_s()):
            it = XCAFDoc.XCAFDoc_Dimension.Set_s(label).GetObject()
            facts = [it.GetType(), it.GetValue(), it.GetLowerTolValue(), it.GetUpperTolValue()]
        elif label.IsAttribute(XCAFDoc.XCAFDoc_GeomTolerance.GetID_s()):
            it = XCAFDoc.XCAFDoc_GeomTolerance.Set_s(label).GetObject()
            facts = [it.GetType(), it.GetValue(), it.GetTypeOfValue()]
        elif label.IsAttribute(XCAFDoc.XCAFDoc_Datum.GetID_s()):
            name = XCAFDoc.XCAFDoc_Datum.Set_s(label).GetObject().GetName()
            facts = ["datum", name.ToCString() if name else ""]
        else:
            continue
        found.append(" ".join(map(str, [*facts, first.Length(), second.Length()])))
    return sorted(found)


def open_ifc(path: str) -> Ifc:
    import ifcopenshell

    return ifcopenshell.open(path, format=".ifcZIP" if is_zipfile(path) else ".ifc")


def global_ids(path: str) -> Found:
    """IfcOpenShell: every GlobalId, and the class of each element whose own is not repeated."""
    model = open_ifc(path)
    counts = Counter(str(found.GlobalId) for found in model.by_type("IfcRoot"))
    elements = [*model.by_type("IfcElement"), *model.by_type("IfcSpace")]
    unique = [it for it in elements if counts[it.GlobalId] == 1 and len(it.GlobalId) == 22]
    return {"all": list(counts), "elements": {it.GlobalId: it.is_a() for it in unique}}


def without_ids(value: object) -> object:
    if isinstance(value, dict):
        return {str(key): without_ids(inner) for key, inner in value.items() if key != "id"}
    if isinstance(value, list | tuple):
        return [without_ids(inner) for inner in value]
    get_info = getattr(value, "get_info", None)
    return without_ids(get_info()) if get_info else value


def geometry(element: Ifc) -> object:
    """The triangles in world coordinates, as their number, bounds and area, and by colour."""
    import ifcopenshell.geom
    import ifcopenshell.util.shape

    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    try:
        shape = ifcopenshell.geom.create_shape(settings, element)
    except RuntimeError:
        return None
    mesh = shape.geometry
    axes = [mesh.verts[axis::3] or [0] for axis in range(3)]
    area = ifcopenshell.util.shape.get_area(mesh) if mesh.faces else 0
    colours = [f"{it.diffuse.r()} {it.diffuse.g()} {it.diffuse.b()}" for it in mesh.materials]
    painted = Counter(colours[index] for index in mesh.material_ids if index >= 0)
    numbers = [area, *map(min, axes), *map(max, axes)]
    return [len(mesh.faces), [round(float(it), 5) + 0.0 for it in numbers], painted]


def elements(path: str, described: list[str], drawn: list[str]) -> Found:
    """IfcOpenShell: the facts of the elements with these GlobalIds, and the shapes of some."""
    from ifcopenshell.util import element as util
    from ifcopenshell.util import unit

    def name(found: Ifc) -> object:
        return found and [found.is_a(), found.Name]

    model = open_ifc(path)
    projects = model.by_type("IfcProject")
    has_units = bool(projects and projects[0].UnitsInContext)
    maps = [] if model.schema == "IFC2X3" else model.by_type("IfcMapConversion")
    shared = {
        "projects": len(projects),
        "unit": has_units and unit.calculate_unit_scale(model),
        "georeferencing": [[it.Eastings, it.Northings, it.TargetCRS.Name] for it in maps],
    }
    found = {}
    for global_id in described:
        element = model.by_guid(global_id)
        found[global_id] = shared | {
            "storey": name(util.get_container(element) or util.get_aggregate(element)),
            "type": name(util.get_type(element)),
            "properties": without_ids(util.get_psets(element)),
            "materials": [name(it) for it in util.get_materials(element)],
            "parts": sorted(str(name(it)) for it in util.get_parts(element)),
        }
    for global_id in drawn:
        found[global_id]["geometry"] = geometry(model.by_guid(global_id))
    return found


if __name__ == "__main__":
    readers = {it.__name__: it for it in (shapes, measures, tolerances, global_ids, elements)}
    calls = json.loads(Path(sys.argv[1]).read_text())
    results = [readers[name](*arguments) for name, *arguments in calls]
    Path(sys.argv[2]).write_text(json.dumps(results))
