"""Jobs on whole models give what the program gives."""

import io
import json
import subprocess
import sys
from datetime import date, datetime, timedelta
from pathlib import Path

import pandas
import polars
import pytest

import part21
from part21 import state

ASSEMBLY = "fixtures/exported/assembly.stp"
SCHEMA = "fixtures/express/workshop.exp"
SHEETS = {name: f"fixtures/sheets/{name}.csv" for name in ("states", "relations", "observations")}


def lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_extract_merge_and_minify(p21, cabin):
    model, path = part21.open(ASSEMBLY), "fixtures/models/cabin.ifc"
    assert bytes(model.extract(model[37])) == p21("extract", ASSEMBLY, "37").stdout
    assert (
        bytes(model.extract([model[37]], bare=True))
        == p21("extract", ASSEMBLY, "37", "--bare").stdout
    )
    assert bytes(cabin.extract("IfcWall")) == p21("extract", path, "IfcWall").stdout
    assert bytes(model.minify()) == p21("minify", ASSEMBLY).stdout
    assert bytes(part21.merge([model, model])) == p21("merge", ASSEMBLY, ASSEMBLY).stdout
    with pytest.raises(part21.Error, match="schema-mismatch"):
        part21.merge([model, cabin])


def test_diff():
    old, new = part21.open(b"#1=A(1.);#2=B();#3=B();"), part21.open(b"#7=A(1.0001);#8=B();")
    found = part21.diff(old, new)
    assert found and found.verdict == "different"
    assert [(it.kind, it.old, it.new) for it in found.differences] == [
        ("changed", old[1], new[7]),
        ("removed", old[3], None),
    ]
    assert found.differences[0].changes == [part21.Change("parameter 1", "1.", "1.0001")]
    assert [it.kind for it in part21.diff(new, old, tolerance=0.01).differences] == ["added"]
    assert not part21.diff(old, old)


@pytest.mark.parametrize("path", [ASSEMBLY, "fixtures/models/cabin.ifc"])
def test_tree(p21, path):
    def flat(components, depth):
        for it in components:
            yield depth, it.name, it.quantity, it.instance.id
            yield from flat(it.children, depth + 1)

    printed = lines(p21("tree", path, "--json"))
    expected = [(it["depth"], it["name"], it["quantity"], it["definition"]) for it in printed]
    assert list(flat(part21.open(path).tree(), 0)) == expected


def test_check_with_a_schema(p21):
    for path in sorted(Path("fixtures/express/checks").glob("*.fail.stp"))[:4]:
        schema = str(path).replace(".fail.stp", ".exp")
        [expected] = lines(p21("check", path, "--schema", schema, "--json", "--limit", "0"))
        report = part21.check(path, schema=schema)
        assert not report and report.schemas == expected["schemas"]
        found = [(it.code, it.line) for it in report.diagnostics]
        assert found == [(it["code"], it["line"]) for it in expected["diagnostics"]]


def test_check_with_rules(monkeypatch):
    model = part21.open("fixtures/express/workshop.stp", schema=SCHEMA)
    model[2].chuck = -1
    assert part21.check(model, schema=SCHEMA).ok
    assert part21.check(model, schema=SCHEMA, rules=True).errors == 1
    report = part21.check(model, schema=SCHEMA, rules=True, waive="diameter.positive")
    assert report.ok and list(report.skipped_rules) == ["diameter.positive"]
    monkeypatch.setenv("P21_SCHEMAS", SCHEMA)
    assert part21.check(model, rules=True).errors == 1

    Path("bad.exp").write_text("SCHEMA workshop;\nENTITY ;\nEND_SCHEMA;")
    with pytest.raises(part21.Error) as caught:
        part21.check(model, schema="bad.exp")
    assert (caught.value.file, caught.value.line) == ("bad.exp", 2)


def test_check_sees_edits_and_the_state_model(cabin):
    cabin.remove(cabin[27])
    assert [it.code for it in part21.check(cabin).diagnostics] == ["dangling-reference"]
    assert not part21.check(cabin, strict=True).ok
    assert not part21.check("fixtures/state/faulty-arm.stp").ok


def test_a_column_has_one_sort_of_value():
    model = part21.open(
        b"#1=A(1,1,(1,2),#2,.T.,(1),9007199254740993);#2=A(2.5,'x',(.5),$,.U.,2,.5);"
    )
    table = model.table("A")
    assert list(table.values()) == [
        [1, 2],
        ["A", "A"],
        [1.0, 2.5],
        ["1", "x"],
        [[1.0, 2.0], [0.5]],
        [2, None],
        ["true", "UNKNOWN"],
        ["1", "2"],
        ["9007199254740993", "0.5"],
    ]
    assert polars.DataFrame(table).to_dict(as_series=False) == table


@pytest.mark.parametrize("path", [ASSEMBLY, "fixtures/models/cabin.ifc"])
def test_any_table_goes_into_a_data_frame(path):
    model = part21.open(path)
    table = model.table(model, properties=True)
    assert (
        pandas.DataFrame(table).shape == polars.DataFrame(table).shape == (len(model), len(table))
    )


def test_an_empty_table_and_a_wrong_column(cabin):
    assert cabin.table("IfcWindow", ["Name"]) == {"Name": []}
    with pytest.raises(ValueError, match="Nme"):
        cabin.table("IfcWall", ["Nme"])


def test_coordinates():
    model = part21.open(
        b"#1=IFCCARTESIANPOINT((1.,2.));#2=IFCCARTESIANPOINTLIST3D(((1.,2.,3.),(4.,5.,6.)));"
        b"#3=CARTESIAN_POINT('',(7.,8.,9));#4=IFCINDEXEDPOLYGONALFACE((1,2,3));"
    )
    array = model.coordinates(list(model)[:3])
    assert array.tolist() == [[1, 2, 0], [1, 2, 3], [4, 5, 6], [7, 8, 9]] and array.flags.writeable
    assert model.coordinates([]).shape == (0, 3)
    with pytest.raises(ValueError, match="#4"):
        model.coordinates(model[4])


def test_no_other_package_is_needed():
    script = """
import sys
sys.modules.update(numpy=None, pandas=None, polars=None)
import part21
print(part21.open("fixtures/models/cabin.ifc").table("IfcWall", "id"))
"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"{'id': [20, 30]}\n"


@pytest.mark.parametrize("schema", ["ap239", "ap239-mim", "ap233"])
def test_the_state_model(p21, schema):
    pump = state.import_sheets(**SHEETS, schema=schema)
    flags = [f"--{name}={path}" for name, path in SHEETS.items()]
    assert bytes(pump) == p21("state", "import", *flags, "--schema", schema).stdout
    pump.save("pump.stp")

    listed = lines(p21("state", "list", "pump.stp", "--json"))
    assert [(it.id, it.type) for it in state.entities(pump)] == [
        (it["id"], it["entity"]) for it in listed
    ]
    periods = lines(p21("state", "history", "pump.stp", "--json"))
    expected = [(it["item"], it["label"], it["start"], it["end"], it["how"]) for it in periods]
    assert [(it.item, it.state, it.start, it.end, it.how) for it in state.history(pump)] == expected
    assert state.history(pump, "P-101")[0].duration == timedelta(days=37)
    assert (
        len(pandas.DataFrame(state.history(pump)))
        == len(polars.DataFrame(state.history(pump)))
        == 5
    )

    for at in date(2026, 2, 10), datetime(2026, 2, 10, 12):
        last = state.diagnose(pump, item="P-101", at=at, absent=["Oil low"]).conclusions[-1]
        assert (last.state, last.verdict) == ("Cooler fouled", "confirmed")
    assert state.diagnose(
        pump, present="Overheated", absent=["Oil low", "Cooler fouled"]
    ).contradiction


def test_importing_into_a_model():
    pump = state.import_sheets(**SHEETS)
    log = b"item,state,start\nP-101,Running,01/03/2026\n"
    with pytest.raises(part21.Error) as caught:
        state.import_sheets(observations=log, into=pump)
    assert caught.value.line == 2
    more = state.import_sheets(observations=io.BytesIO(log), into=pump, dates="day-first")
    assert state.history(more, "P-101")[-1].start == "2026-03-01"
    assert len(state.history(pump, "P-101")) == 4
