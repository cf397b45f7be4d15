"""Read, edit and check ISO 10303-21 (STEP Part 21) files, such as .stp and .ifc.

model = part21.open("house.ifc")
for wall in model.by_type("IfcWall"):
    wall.Name = wall.Name.upper()
model.save("renamed.ifc")  # every other byte as it was
"""

from ._native import Header, Instance, Model, Stream, __version__, check, diff, merge, open, stream

# The rest is loaded at first use, since it would triple the time that `p21` takes to start.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import state
    from ._results import Change, Component, Diagnostic, Diff, Difference, Error, Report
    from ._values import DERIVED, Enum, Literal, Typed
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'part21' has no attribute {name!r}")
        from importlib import import_module

        for module in "._results", "._values":
            found = vars(import_module(module, __name__))
            globals().update({key: found[key] for key in __all__ if key in found})
        import_module(".state", __name__)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "DERIVED",
    "Change",
    "Component",
    "Diagnostic",
    "Diff",
    "Difference",
    "Enum",
    "Error",
    "Header",
    "Instance",
    "Literal",
    "Model",
    "Report",
    "Stream",
    "Typed",
    "__version__",
    "check",
    "diff",
    "merge",
    "open",
    "state",
    "stream",
]
