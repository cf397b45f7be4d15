import copy
import io
import random
import struct
from decimal import Decimal
from pathlib import Path

import numpy
import pytest

import part21
from part21 import DERIVED, Enum, Literal, Typed

DIGITS = b"#1=A((0.10000000000000001, 1.50E0,0.333333333333333333333333,0.70710678118654757),2.50);"


def test_an_edit_changes_no_other_byte(cabin):
    cabin[20].Name = "Tom's wäll"
    cabin.save("new.ifc")
    old = Path("fixtures/models/cabin.ifc").read_bytes()
    assert Path("new.ifc").read_bytes() == old.replace(b"North wall", rb"Tom''s w\X2\00E4\X0\ll")


@pytest.mark.parametrize("container", [list, numpy.array])
def test_untouched_reals_keep_their_digits(container):
    model = part21.open(DIGITS)
    numbers = container(model[1][0])
    numbers[1] = 7.25
    model[1][0] = numbers
    assert bytes(model) == DIGITS.replace(b"1.50E0", b"7.25")


def test_reals_that_move_keep_their_digits():
    model = part21.open(DIGITS)
    model[1][0] = (9.0, *model[1][0][::-1])
    moved = "(9.,0.70710678118654757,0.333333333333333333333333,1.5,0.10000000000000001)"
    assert moved in str(model[1])
    assert str(model.add("B", model[1][0][2])) == "#2=B(0.333333333333333333333333);"


def test_a_decimal_gives_its_own_digits():
    model = part21.open(DIGITS)
    model[1][0] = [Decimal("0.100000000000000005"), Decimal(5), Decimal("-1e400")]
    assert str(model[1]) == "#1=A((0.100000000000000005,5.,-1.E400),2.5);"


def test_any_value_comes_back():
    chance, model = random.Random(1), part21.Model("X")
    reals = [struct.unpack("d", chance.randbytes(8))[0] for _ in range(500)]
    values = [real for real in reals if real == real] + [-0.0, 5e-324, 2**63, -(10**40)]
    values += ["", "');#9=EVIL('", "\\X2\\0041\\X0\\", "\0\n😀", Enum("A"), False, None, DERIVED]
    values += [Typed("A", Typed("B", (1, 2))), Literal('"0FF"')]
    model.add("A", *values)
    assert list(map(repr, part21.open(bytes(model))[1])) == list(map(repr, values))


def test_a_value_is_fitted_to_its_attribute(cabin):
    cabin[6].Coordinates = [1, numpy.int32(2), numpy.float32(0.5)]
    cabin[38][0] = numpy.arange(3)
    cabin[60].PredefinedType = "shear"
    cabin[64].NominalValue = False
    length = cabin.add("IfcPropertySingleValue", "L", None, Typed("IfcLengthMeasure", 5))
    for id, end in [(6, "((1.,2.,0.5));"), (38, "((0.,1.,2.));"), (60, ",.SHEAR.);")]:
        assert str(cabin[id]).endswith(end)
    assert cabin[64].NominalValue == Typed("IfcBoolean", False)
    assert "IFCLENGTHMEASURE(5.)" in str(length)


@pytest.mark.parametrize(
    ("id", "name", "value", "error"),
    [
        (20, "Name", 5, ValueError),
        (20, "Name", "\ud800", ValueError),
        (20, "Name", b"x", TypeError),
        (20, "Name", {"x"}, TypeError),
        (20, "Nme", "x", AttributeError),
        (20, "id", 5, AttributeError),
        (20, "PredefinedType", "round", ValueError),
        (20, "PredefinedType", Enum("A.);#9=B(.C"), ValueError),
        (20, "ObjectPlacement", 21, ValueError),
        (20, "ObjectPlacement", Literal("#21"), ValueError),
        (6, "Coordinates", [1, float("nan")], ValueError),
        (6, "Coordinates", [float("inf")], ValueError),
        (6, "Coordinates", [Decimal("NaN")], ValueError),
        (6, "Coordinates", [1, "2"], ValueError),
        (6, "Coordinates", [[1.0]], ValueError),
        (6, "Coordinates", 1.0, ValueError),
        (64, "NominalValue", "yes", ValueError),
        (64, "NominalValue", Typed("A(", 1), ValueError),
    ],
)
def test_a_failed_edit_changes_nothing(cabin, id, name, value, error):
    before, entity, attributes = bytes(cabin), cabin[id].type, cabin[id].attributes()
    with pytest.raises(error):
        setattr(cabin[id], name, value)
    with pytest.raises((error, ValueError)):
        cabin.add(entity, **attributes | {name: value})
    assert bytes(cabin) == before
    assert cabin.add("IfcMaterial", "Oak").id == 76


def test_what_is_faulty_can_be_written_back():
    text = b"#1=IFCPOLYLINE((#9,'x',#2));#2=IFCCARTESIANPOINT((0,1.#INF));"
    model = part21.open(text, schema="IFC4")
    model[2].Coordinates = model[2].Coordinates
    model[1].Points = [*model[1].Points[:2], model[1]]
    assert bytes(model) == text.replace(b",#2)", b",#1)")


def test_adding():
    model = part21.Model("IFC4")
    point = model.add("IfcCartesianPoint", (0, 0))
    model.add("IfcAxis2Placement2D", Location=point)
    assert b"#1=IFCCARTESIANPOINT((0.,0.));\n#2=IFCAXIS2PLACEMENT2D(#1,$);" in bytes(model)
    assert part21.check(model, strict=True).ok
    with pytest.raises(ValueError, match="needs a value for GlobalId"):
        model.add("IfcWall", Name="x")
    with pytest.raises(ValueError, match="twice"):
        model.add("IfcMaterial", "Oak", Name="x")


def test_complex_instances():
    model = part21.open(b"#1=(SI_UNIT($,.METRE.)NAMED_UNIT(*)LENGTH_UNIT());", schema="AP214")
    model[1].prefix = "milli"
    assert tuple(model[1]) == ("MILLI", "METRE", DERIVED)
    model[1][0] = "centi"
    assert bytes(model) == b"#1=(SI_UNIT(.CENTI.,.METRE.)NAMED_UNIT(*)LENGTH_UNIT());"
    assert model.add(model[1].parts()).parts() == sorted(model[1].parts())


def test_a_repeated_part():
    model = part21.open(b"#1=(B(1)A(2)B(3));")
    for value in 3, 4, 5:
        model[1][2] = value
        assert model[1].parts() == [("B", (1,)), ("A", (2,)), ("B", (value,))]
    assert bytes(model) == b"#1=(B(1)A(2)B(5));"


def test_a_removed_instance_raises(cabin):
    old = cabin[75]
    cabin.remove(old)
    assert cabin.add("IfcMaterial", "Oak").id == 76
    assert old not in cabin and old.id == 75 and repr(old) == "<#75, not in the model>"
    uses = [tuple, len, str, cabin.remove, cabin.referrers, cabin.extract, cabin.table]
    uses += [lambda it: it.Name, lambda it: it.type, lambda it: setattr(it, "Name", "x")]
    uses += [lambda it: setattr(cabin[20], "Representation", it), lambda it: cabin.add("A", [it])]
    for use in uses:
        with pytest.raises(ReferenceError, match="#75"):
            use(old)


def test_saving_warns_of_references_to_what_was_removed(cabin):
    cabin.remove(cabin[27])
    with pytest.warns(UserWarning, match="#20 refers to #27"):
        cabin.save("dangling.ifc")
    cabin[20].Representation = None
    cabin.save("sound.ifc")


def test_indexes_follow_edits():
    chance, model = random.Random(2), part21.Model("IFC4")
    live = [model.add("IfcGroup", f"{n:022}") for n in range(5)]
    for step in range(5, 300):
        one, other = chance.choice(live), chance.choice(live)
        match chance.randrange(4):
            case 0:
                live.append(model.add("IfcGroup", f"{step:022}", other))
            case 1:
                one.OwnerHistory = other
            case 2:
                old, one.GlobalId = one.GlobalId, f"{step:022}"
                assert old not in model
            case 3 if len(live) > 3:
                model.remove(one)
                live.remove(one)
        for it in live:
            assert model[it.GlobalId] == it
            assert model.referrers(it) == [user for user in live if user.OwnerHistory == it]


def test_the_header(cabin):
    before = bytes(cabin)
    for name in dir(cabin.header):
        setattr(cabin.header, name, getattr(cabin.header, name))
    assert bytes(cabin) == before
    cabin.header.author, cabin.header.name = "One", "it's"
    header = part21.open(bytes(cabin)).header
    assert (header.author, header.name) == (("One",), "it's")
    with pytest.raises(AttributeError):
        cabin.header.colour = "red"
    with pytest.raises(TypeError):
        cabin.header.author = ["Two", 3]
    assert cabin.header.author == ("One",)


def test_a_copy_is_independent(cabin):
    other = copy.deepcopy(cabin)
    other[20].Name = "x"
    assert cabin[20].Name == "North wall"


def test_saving_to_a_file_that_takes_little_at_a_time(cabin, p21):
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:100])

    file = Slow()
    cabin.save(file, canonical=True)
    assert file.getvalue() == p21("fmt", "fixtures/models/cabin.ifc").stdout


def test_saving_keeps_an_original_that_holds_more():
    Path("damaged.stp").write_bytes(b"#1=A(,);#2=B();")
    with pytest.warns(UserWarning) as caught:
        part21.open("damaged.stp", recover=True).save("damaged.stp", canonical=True)
    assert "damaged.stp.orig" in str(caught[-1].message)
    assert Path("damaged.stp.orig").read_bytes() == b"#1=A(,);#2=B();"
