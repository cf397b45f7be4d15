"""Every file gives the values of `p21 json`, and saves byte for byte."""

import json
import math
import os
from pathlib import Path

import pytest

import part21

FIXTURES = Path(__file__).parents[2] / "fixtures"
CORPUS = os.environ.get("P21_CORPUS")
OTHER_FILES = {".exp", ".csv", ".json", ".jsonl", ".md", ".tsv", ".txt"}


def as_json(value):
    match value:
        case part21.Instance():
            return {"ref": value.id}
        case bool():
            return {"enum": "FT"[value]}
        case part21.Enum():
            return {"enum": str(value)}
        case part21.Typed():
            return {"type": value.type, "value": as_json(value.value)}
        case part21.Literal(text) if text[0] in '"<':
            return {"binary" if text[0] == '"' else "resource": text[1:-1]}
        case part21.Literal(text):
            return {"value_ref": int(text[1:])} if text[1].isdigit() else {"constant": text}
        case tuple():
            return [as_json(member) for member in value]
        case float() if not math.isfinite(value) and "#" in value.text:
            return {"real": json.dumps(value)}
    return {"derived": True} if value is part21.DERIVED else value


def as_line(instance, is_complex):
    parts = [{"type": name, "params": as_json(values)} for name, values in instance.parts()]
    assert as_json(tuple(instance)) == [value for part in parts for value in part["params"]]
    assert instance.type == "+".join(sorted(part["type"] for part in parts))
    return {"id": instance.id} | ({"complex": parts} if is_complex else parts[0])


def agrees(path, p21):
    """Whether the file is readable. Either way, the package must do as the program does."""
    try:
        model = part21.open(path)
    except part21.Error as error:
        assert f"[{error.code}]".encode() in p21("check", path, "--limit", "0").stderr
        assert not part21.check(path).ok
        return False
    lines = map(json.loads, p21("json", path, check=True).stdout.splitlines())
    lines = [line for line in lines if "id" in line]
    for instance, line in zip(model, lines, strict=True):
        line = {key: value for key, value in line.items() if key not in ("scope", "exports")}
        # As text, 1 differs from 1.0 and 0.0 from -0.0.
        assert json.dumps(as_line(instance, "complex" in line)) == json.dumps(line)

    before = bytes(model)
    for instance in model:
        for position, value in enumerate(instance):
            instance[position] = value
    assert bytes(model) == before
    saved = Path("saved" + path.suffix)
    model.save(saved)
    assert saved.read_bytes() == path.read_bytes()
    return True


def files(folder):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(path for path in found if path.suffix not in OTHER_FILES)


@pytest.mark.parametrize("folder", ["cases", "exported", "graph", "models", "state"])
def test_fixtures(folder, p21):
    assert sum(agrees(path, p21) for path in files(FIXTURES / folder)) >= 5


@pytest.mark.skipif(not CORPUS, reason="P21_CORPUS names no folder of real files")
def test_real_files(p21):
    readable = sum(agrees(path, p21) for path in files(CORPUS))
    print(readable, "readable files")
    assert readable > 0
