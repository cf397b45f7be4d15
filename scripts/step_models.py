"""The Open CASCADE models of export_fixtures.py. Lengths are in millimetres."""

from datetime import datetime
from pathlib import Path

from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.Standard import Standard_Transient
from OCP.StepBasic import (
    StepBasic_aobExact,
    StepBasic_CalendarDate,
    StepBasic_LocalTime,
    StepBasic_Organization,
    StepBasic_Person,
)
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.StepData import StepData_StepModel
from OCP.StepVisual import StepVisual_MechanicalDesignGeometricPresentationRepresentation as Styles
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

Triple = tuple[float, float, float]


def bracket(path: Path, time_stamp: str) -> None:
    """An L-shaped solid with a hole through its foot."""
    outline = BRepBuilderAPI_MakePolygon()
    for x, z in [(0, 0), (40, 0), (40, 5), (5, 5), (5, 30), (0, 30)]:
        outline.Add(gp_Pnt(x, 0, z))
    outline.Close()
    body = BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(outline.Wire()).Face(), gp_Vec(0, 20, 0))
    hole = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(25, 10, -1), gp_Dir(0, 0, 1)), 4, 7)
    cut = BRepAlgoAPI_Cut(body.Shape(), hole.Shape()).Shape()

    model = Model()
    # A cut gives a compound, which would be written as an assembly.
    model.part("bracket", TopExp_Explorer(cut, TopAbs_SOLID).Current())
    model.write(path, "AP214IS", "An angle bracket with one hole", time_stamp)


def assembly(path: Path, time_stamp: str) -> None:
    """A trolley: a chassis on two wheel sets, each of an axle and two wheels."""
    model = Model()
    chassis = model.part("châssis", BRepPrimAPI_MakeBox(100, 50, 5).Shape(), (0.2, 0.4, 0.8))
    axle = model.part("axle", rod(2, 60), (0.6, 0.6, 0.6))
    wheel = model.part("wheel", rod(10, 4), (1, 0, 0))
    wheel_set = model.group(
        "wheel set",
        [
            ("axle", axle, (0, 0, 0)),
            ("right wheel", wheel, (0, -4, 0)),
            ("left wheel", wheel, (0, 60, 0)),
        ],
    )
    model.group(
        "trolley",
        [
            ("deck", chassis, (0, 5, 2)),
            ("rear wheel set", wheel_set, (15, 0, 0)),
            ("front wheel set", wheel_set, (85, 0, 0)),
        ],
    )
    model.write(path, "AP242DIS", "A trolley on two wheel sets", time_stamp)


def pin(path: Path, time_stamp: str) -> None:
    """A plain cylinder, with the approvals and dates that AP203 demands."""
    model = Model()
    model.part("pin", rod(3, 20))
    model.write(path, "AP203", "A dowel pin", time_stamp)


def rod(radius: float, length: float) -> TopoDS_Shape:
    along_y = gp_Ax2(gp_Pnt(0, 0, 0), gp_Dir(0, 1, 0))
    return BRepPrimAPI_MakeCylinder(along_y, radius, length).Shape()


class Model:
    """An XCAF document of named parts and groups of them."""

    def __init__(self) -> None:
        self.document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.document.Main())

    def part(self, name: str, shape: TopoDS_Shape, colour: Triple | None = None) -> TDF_Label:
        label = named(self.shapes.AddShape(shape, False), name)
        if colour:
            colours = XCAFDoc_DocumentTool.ColorTool_s(self.document.Main())
            colours.SetColor(label, Quantity_Color(*colour, Quantity_TOC_sRGB), XCAFDoc_ColorSurf)
        return label

    def group(self, name: str, members: list[tuple[str, TDF_Label, Triple]]) -> TDF_Label:
        label = named(self.shapes.NewShape(), name)
        for use, member, offset in members:
            move = gp_Trsf()
            move.SetTranslation(gp_Vec(*offset))
            named(self.shapes.AddComponent(label, member, TopLoc_Location(move)), use)
        self.shapes.UpdateAssemblies()
        return label

    def write(self, path: Path, schema: str, description: str, time_stamp: str) -> None:
        Message.DefaultMessenger_s().ChangePrinters().Clear()
        STEPCAFControl_Controller.Init_s()
        Interface_Static.SetCVal_s("write.step.schema", schema)
        writer = STEPCAFControl_Writer()
        if not writer.Transfer(self.document):
            raise RuntimeError(f"Open CASCADE cannot translate {path.name}")

        step = writer.ChangeWriter().Model()
        header = APIHeaderSection_MakeHeader(step)
        header.SetName(TCollection_HAsciiString(path.name))
        header.SetDescriptionValue(1, TCollection_HAsciiString(description))
        header.SetTimeStamp(TCollection_HAsciiString(time_stamp))
        header.SetAuthorValue(1, TCollection_HAsciiString(""))
        header.SetOrganizationValue(1, TCollection_HAsciiString("part21"))
        forget_machine(step, time_stamp)
        sort_styles(step)
        if writer.Write(str(path)) != IFSelect_RetDone:
            raise RuntimeError(f"Open CASCADE cannot write {path}")


def named(label: TDF_Label, name: str) -> TDF_Label:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
    return label


def forget_machine(step: StepData_StepModel, time_stamp: str) -> None:
    """For AP203, Open CASCADE records the user's login, the host's address and the clock."""
    time = datetime.fromisoformat(time_stamp)
    for entity in entities(step):
        if isinstance(entity, StepBasic_Person):
            entity.SetId(TCollection_HAsciiString("unspecified"))
            entity.SetFirstName(TCollection_HAsciiString(""))
            entity.SetLastName(TCollection_HAsciiString(""))
        elif isinstance(entity, StepBasic_Organization):
            entity.SetId(TCollection_HAsciiString("part21"))
        elif isinstance(entity, StepBasic_CalendarDate):
            entity.Init(time.year, time.day, time.month)
        elif isinstance(entity, StepBasic_LocalTime):
            utc = entity.Zone()
            utc.Init(0, False, 0, StepBasic_aobExact)
            entity.Init(time.hour, True, time.minute, False, 0, utc)


def sort_styles(step: StepData_StepModel) -> None:
    """Open CASCADE puts the parts' colours last, ordered by address, which varies between runs."""
    everything = entities(step)
    styles = [entity for entity in everything if isinstance(entity, Styles)]
    if not styles:
        return
    rest = everything[: everything.index(styles[0])]
    styles.sort(key=lambda style: everything.index(style.ContextOfItems()))
    step.ClearEntities()
    for entity in rest + styles:
        step.AddWithRefs(entity)


def entities(step: StepData_StepModel) -> list[Standard_Transient]:
    return [step.Value(number) for number in range(1, step.NbEntities() + 1)]
