"""The IfcOpenShell models of export_fixtures.py. Lengths are in metres."""

import uuid
from datetime import datetime, timezone
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
from ifcopenshell import entity_instance as Entity

Triple = tuple[float, float, float]


def wall(path: Path, time_stamp: str) -> None:
    """An IFC4 wall with a window opening, and properties whose text needs every kind of escape."""
    model = Model("IFC4", path, time_stamp)
    wall = model.box("IfcWall", "South wall", (5.0, 0.2, 3.0))
    model.contain(wall)
    opening = model.box("IfcOpeningElement", "Window opening", (1.2, 0.4, 1.0), (2.0, 0.0, 1.0))
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=opening)
    model.describe(
        wall,
        "Wall notes",
        [
            ("Finish", "IfcLabel", "Enduit à l'ancienne"),
            ("Außenwand", "IfcBoolean", True),
            ("Remark", "IfcText", "外壁 🧱, see plans\\south"),
            ("ThermalTransmittance", "IfcThermalTransmittanceMeasure", 0.24),
            ("Coats", "IfcInteger", 3),
        ],
    )
    model.write("A wall with an opening")


def slab(path: Path, time_stamp: str) -> None:
    """An IFC2X3 floor slab."""
    model = Model("IFC2X3", path, time_stamp)
    slab = model.box("IfcSlab", "Floor slab", (6.0, 4.0, 0.25), (0.0, 0.0, -0.25))
    slab.PredefinedType = "FLOOR"
    model.contain(slab)
    model.describe(slab, "Pset_SlabCommon", [("LoadBearing", "IfcBoolean", True)])
    model.write("A floor slab")


class Model:
    """A project with a site, a building and one storey.

    It makes entities one by one, since ifcopenshell.api draws random GUIDs, reads the clock and
    orders members by hash.
    """

    def __init__(self, schema: str, path: Path, time_stamp: str) -> None:
        self.file = ifcopenshell.file(schema=schema)
        self.new = self.file.create_entity
        self.path = path
        self.time_stamp = time_stamp
        self.history = self.owner_history() if schema == "IFC2X3" else None
        self.origin = self.axes((0.0, 0.0, 0.0))
        self.context = self.new(
            "IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.origin
        )
        units = [
            self.new("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE"),
            self.new("IfcSIUnit", UnitType="PLANEANGLEUNIT", Name="RADIAN"),
        ]
        whole = self.rooted(
            "IfcProject",
            Name="Example project",
            RepresentationContexts=[self.context],
            UnitsInContext=self.new("IfcUnitAssignment", units),
        )
        placement = None
        for kind, name in [
            ("IfcSite", "Site"),
            ("IfcBuilding", "Building"),
            ("IfcBuildingStorey", "Ground floor"),
        ]:
            placement = self.new("IfcLocalPlacement", placement, self.origin)
            part = self.rooted(
                kind, Name=name, ObjectPlacement=placement, CompositionType="ELEMENT"
            )
            self.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[part])
            whole = part
        self.storey = whole

    def owner_history(self) -> Entity:
        """IFC2X3 demands an owner, and so a person: this one has an empty name."""
        maker = self.new("IfcOrganization", Name="part21")
        user = self.new("IfcPersonAndOrganization", self.new("IfcPerson", FamilyName=""), maker)
        application = self.new(
            "IfcApplication", maker, "1", "export_fixtures.py", "export_fixtures"
        )
        created = datetime.fromisoformat(self.time_stamp).replace(tzinfo=timezone.utc)
        return self.new(
            "IfcOwnerHistory",
            OwningUser=user,
            OwningApplication=application,
            ChangeAction="ADDED",
            CreationDate=int(created.timestamp()),
        )

    def rooted(self, kind: str, **attributes: object) -> Entity:
        entity = self.new(kind, OwnerHistory=self.history, **attributes)
        seed = uuid.uuid5(uuid.NAMESPACE_URL, f"{self.path.name}#{entity.id()}")
        entity.GlobalId = ifcopenshell.guid.compress(seed.hex)
        return entity

    def axes(self, at: Triple) -> Entity:
        return self.new("IfcAxis2Placement3D", self.new("IfcCartesianPoint", at))

    def box(self, kind: str, name: str, size: Triple, at: Triple = (0.0, 0.0, 0.0)) -> Entity:
        """An element that runs along x from `at`, is centred on it in y and rises from it."""
        length, width, height = size
        centre = self.new("IfcAxis2Placement2D", self.new("IfcCartesianPoint", (length / 2, 0.0)))
        profile = self.new("IfcRectangleProfileDef", "AREA", None, centre, length, width)
        up = self.new("IfcDirection", (0.0, 0.0, 1.0))
        solid = self.new("IfcExtrudedAreaSolid", profile, self.origin, up, height)
        body = self.new("IfcShapeRepresentation", self.context, "Body", "SweptSolid", [solid])
        return self.rooted(
            kind,
            Name=name,
            ObjectPlacement=self.new(
                "IfcLocalPlacement", self.storey.ObjectPlacement, self.axes(at)
            ),
            Representation=self.new("IfcProductDefinitionShape", Representations=[body]),
        )

    def contain(self, element: Entity) -> None:
        self.rooted(
            "IfcRelContainedInSpatialStructure",
            RelatedElements=[element],
            RelatingStructure=self.storey,
        )

    def describe(self, element: Entity, name: str, values: list[tuple[str, str, object]]) -> None:
        properties = [
            self.new("IfcPropertySingleValue", key, None, self.new(kind, value))
            for key, kind, value in values
        ]
        self.rooted(
            "IfcRelDefinesByProperties",
            RelatedObjects=[element],
            RelatingPropertyDefinition=self.rooted(
                "IfcPropertySet", Name=name, HasProperties=properties
            ),
        )

    def write(self, description: str) -> None:
        header = self.file.header
        header.file_description.description = (*header.file_description.description, description)
        header.file_name.name = self.path.name
        header.file_name.time_stamp = self.time_stamp
        header.file_name.organization = ("part21",)
        self.file.write(str(self.path))
