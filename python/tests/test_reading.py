import copy
import gzip
import io
import pickle
from pathlib import Path

import numpy
import pytest

import part21
from part21 import DERIVED, Enum, Literal, Typed

CABIN = Path("fixtures/models/cabin.ifc")
SHOP = "fixtures/express/workshop.stp"


@pytest.mark.parametrize(
    "source",
    [
        str,
        Path,
        Path.read_bytes,
        lambda path: bytearray(path.read_bytes()),
        lambda path: memoryview(path.read_bytes()),
        lambda path: io.BytesIO(gzip.compress(path.read_bytes())),
        lambda path: io.StringIO(path.read_text()),
    ],
)
def test_every_kind_of_source(source):
    model = part21.open(source(CABIN))
    assert bytes(model) == CABIN.read_bytes()
    assert list(map(str, part21.stream(source(CABIN)))) == list(map(str, model))
    assert part21.check(source(CABIN)).ok


def test_values_keep_their_identity():
    model = part21.open(b"#1=A($,*,3,3.,'T',.T.,.U.,#1,(1,()),L('x'),\"0FF\");")
    expected = (None, DERIVED, 3, 3.0, "T", True, Enum("U"), model[1], (1, ()), Typed("l", "x"))
    expected += (Literal('"0FF"'),)
    assert tuple(model[1]) == expected
    assert list(map(type, model[1])) == list(map(type, expected))
    assert (model[1][-1], model[1][2:4], len(model[1])) == (expected[-1], (3, 3.0), 11)


def test_values_survive_pickling_and_copying():
    model = part21.open(b"#1=A(*,.X.,L(1.00000000000000000001),1.E400);")
    values = tuple(model[1])
    for again in pickle.loads(pickle.dumps(values)), copy.deepcopy(values):
        assert str(model.add("A", *again)).endswith("=A(*,.X.,L(1.00000000000000000001),1.E400);")


def test_types_and_subtypes():
    model = part21.open("fixtures/models/walls.ifc")
    assert model.by_type("ifcwall") == [model[4], model[5]]
    assert model.by_type("IfcWall", subtypes=False) == [model[4]]
    assert model.by_type("IfcDoor") == []
    assert model[5].is_a("IfcElement") and not model[5].is_a("IfcDoor")
    with pytest.raises(ValueError, match="nearest .* IfcWall"):
        model.by_type("IfcWal")


def test_looking_up(cabin):
    wall = cabin[20]
    assert cabin[wall.GlobalId] == cabin[numpy.int64(20)] == wall
    assert len({wall, cabin[20], cabin[30], copy.copy(cabin)[20]}) == 3
    assert wall in cabin and 20 in cabin and wall not in copy.copy(cabin)
    for key in 19, -1, 10**30, "nothing", "\ud800":
        assert key not in cabin
        with pytest.raises(KeyError):
            cabin[key]


def test_attributes_by_name():
    product = part21.open("fixtures/exported/assembly.stp")[7]
    assert (product.id, product["id"], product.NAME) == (7, "trolley", "trolley")
    assert {"name", "frame_of_reference", "is_a"} < set(dir(product))
    with pytest.raises(AttributeError, match="nearest is name"):
        _ = product.nme
    with pytest.raises(KeyError):
        product["nme"]
    for position in 4, -5, 10**30:
        with pytest.raises(IndexError):
            product[position]


def test_names_from_a_schema():
    assert part21.open(SHOP)[3].attributes() == {0: (1.5, 0.25)}
    model = part21.open(SHOP, schema="fixtures/express/workshop.exp")
    assert [tool.name for tool in model.by_type("tool")] == ["tenon saw", "combi drill"]
    assert model.extract(model[2])[2].volts == 18
    assert part21.open(b"#1=IFCDIRECTION((1.,0.));", schema="IFC4")[1].DirectionRatios == (1, 0)


def test_lines(cabin):
    cabin[20].Name = "x"
    assert (cabin[20].line, cabin.add("IfcMaterial", "Oak").line) == (24, None)
    assert [it.line for it in part21.stream(b"#1=A(1,\n2);\n#2=B();")] == [1, 3]


def test_a_fault_names_its_place():
    Path("bad.stp").write_text("#1=A(1);\n#2=A(1,,2);\n#3=A(,);")
    with open("bad.stp", "rb") as file:
        for read in lambda: part21.open(file), lambda: list(part21.stream("bad.stp")):
            with pytest.raises(part21.Error, match="bad.stp:2:8") as caught:
                read()
            error = pickle.loads(pickle.dumps(caught.value))
            assert (error.file, error.line, error.column) == ("bad.stp", 2, 8)
            assert error.code == "missing-parameter"
            assert [it.line for it in error.diagnostics if it.severity == "error"] == [2, 3]


@pytest.mark.parametrize("read", [part21.open, part21.stream, part21.check])
def test_a_missing_file(read):
    with pytest.raises(FileNotFoundError) as caught:
        read(Path("missing.stp"))
    assert caught.value.filename == "missing.stp"


def test_modes():
    assert [it.code for it in part21.open(b"#1=A();").diagnostics] == ["fragment"]
    with pytest.raises(part21.Error):
        part21.open(b"#1=A();", strict=True)
    for read in part21.open, part21.stream:
        with pytest.warns(UserWarning, match="missing-parameter") as caught:
            assert [it.id for it in read(b"#1=A(,);#2=B();", recover=True)] == [2]
        assert caught[0].filename == __file__
    assert part21.open("#1=A('Ж');".encode("cp1251"), encoding="cp1251")[1][0] == "Ж"


def test_a_stream():
    with part21.stream(CABIN) as instances:
        assert instances.header.schema == ("IFC4",)
        project, _, units = next(instances), next(instances), next(instances)
    assert list(instances) == []
    assert project.Name == "Cabin" and project.UnitsInContext == units
    with pytest.raises(ReferenceError, match="stream"):
        _ = project.UnitsInContext.Units
    with pytest.raises(TypeError):
        project.Name = "x"

    instances = part21.stream(b"#1=A(#2);")
    assert len(list(instances)) == 1
    assert "dangling-reference" in [it.code for it in instances.diagnostics]


def test_a_stream_reads_only_what_it_needs(large):
    file = io.BytesIO(large)
    instances = part21.stream(file)
    assert next(instances).id == 1 and file.tell() < len(large) / 4
    assert sum(1 for _ in instances) == 29999


def test_reprs(cabin):
    assert repr(cabin) == '<part21.Model "fixtures/models/cabin.ifc": IFC4, 63 instances>'
    assert repr(cabin[6]) == "#6=IFCCARTESIANPOINT((0.,0.,0.))"
    assert "name='cabin.ifc'" in repr(cabin.header)
    assert len(repr(cabin.add("IfcMaterial", "x" * 1000))) == 203
