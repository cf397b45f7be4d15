"""Write with IfcOpenShell what `p21 table FILE ENTITY --properties --json` writes.

Usage: ifc_table.py FILE ENTITY. The last line of standard error has the seconds that the job
took, without starting Python and importing the library.
"""

import json
import sys
import time
from collections.abc import Iterator
from typing import Any

PARTS = ("UpperBoundValue", "LowerBoundValue", "SetPointValue", "DefiningValues", "DefinedValues")


def plain(value: object) -> object:
    """An attribute as JSON: a reference as {"ref": id}, and a typed value without its type."""
    if isinstance(value, tuple | list):
        return [plain(member) for member in value]
    if hasattr(value, "id"):
        instance: Any = value
        return {"ref": instance.id()} if instance.id() else plain(instance.wrappedValue)
    return value


def columns(name: str, value: object) -> Iterator[tuple[str, object]]:
    """The columns for one value of `get_psets`, which is a dict if the property has parts."""
    if not isinstance(value, dict):
        yield name, plain(value)
        return
    parts = value.get("properties", {part: value[part] for part in PARTS if value.get(part)})
    for part, inner in parts.items():
        yield from columns(f"{name}.{part}", inner)


def main() -> None:
    import ifcopenshell
    from ifcopenshell.util.element import get_psets

    start = time.perf_counter()
    model = ifcopenshell.open(sys.argv[1])
    for item in model.by_type(sys.argv[2]):
        row: dict[str, object] = {"id": item.id(), "type": item.is_a().upper()}
        row.update((item.attribute_name(at), plain(value)) for at, value in enumerate(item))
        for set_name, properties in get_psets(item).items():
            del properties["id"]
            for name, value in properties.items():
                row.update(columns(f"{set_name}.{name}", value))
        print(json.dumps(row))
    sys.stdout.flush()
    print(time.perf_counter() - start, file=sys.stderr)


if __name__ == "__main__":
    main()
