"""What the package returns and raises, apart from models and their values."""

from __future__ import annotations

import sys
import typing
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

if typing.TYPE_CHECKING:
    from ._native import Instance

LINES_OF_A_WARNING = 5


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One fault in a file."""

    severity: typing.Literal["error", "warning"]
    code: str
    """The kind of fault, such as "dangling-reference". Unlike the message, it never changes."""
    message: str
    file: str | None
    line: int | None
    column: int | None
    id: int | None
    """The id of the instance that is to blame."""
    rule: str | None
    """The EXPRESS rule that is broken."""
    loss: bool
    """Whether data was left out here."""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}{': ' if place else ''}{self.severity}[{self.code}]: {self.message}"


class Error(ValueError):
    """A fault in the data.

    `file`, `line`, `column` and `code` are those of the first error. `diagnostics` has that error,
    and then the other errors and warnings.
    """

    __module__ = "part21"

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(message, diagnostics)
        first = diagnostics[0]
        self.diagnostics = list(diagnostics)
        self.file = first.file
        self.line = first.line
        self.column = first.column
        self.code = first.code

    def __str__(self) -> str:
        return str(self.args[0])

    def __repr__(self) -> str:
        return f"Error({str(self.diagnostics[0])!r})"


@dataclass(frozen=True, slots=True)
class Report:
    """What `check` found. It is true if there is no error."""

    errors: int
    warnings: int
    schemas: list[str]
    """The schemas that the file was checked against."""
    diagnostics: list[Diagnostic] = field(repr=False)
    """The faults in file order, up to 1,000 of each code. The counts above include all."""
    skipped_rules: dict[str, str] = field(repr=False)
    """With `rules=True`, each rule that was waived or could not be evaluated, and why."""

    @property
    def ok(self) -> bool:
        """Whether there is no error."""
        return self.errors == 0

    def __bool__(self) -> bool:
        return self.ok


@dataclass(frozen=True, slots=True)
class Change:
    """One value that differs, with both sides as text."""

    place: str
    old: str
    new: str


@dataclass(frozen=True, slots=True)
class Difference:
    """Something that was added, removed or changed. It prints as `p21 diff` prints it."""

    kind: typing.Literal["added", "removed", "changed"]
    old: Instance | None
    """None if it was added, or if it is no instance, as with a line of the header."""
    new: Instance | None
    changes: list[Change]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, slots=True)
class Diff:
    """What `diff` found. It is false if the models are the same."""

    verdict: typing.Literal["same", "different", "undecided"]
    differences: list[Difference]

    def __bool__(self) -> bool:
        return self.verdict != "same"

    def __str__(self) -> str:
        return "\n".join(map(str, self.differences)) or self.verdict

    def __repr__(self) -> str:
        return f"<part21.Diff: {self.verdict}, {len(self.differences)} listed>"


@dataclass(frozen=True, slots=True, eq=False)
class Component:
    """A part, an assembly or an IFC object, at one place in the tree."""

    name: str
    part_number: str
    quantity: float
    """How many of it are in its parent."""
    materials: list[str]
    instance: Instance = field(repr=False)
    """The product definition or the IFC object, which `Model.extract` takes."""
    children: Sequence[Component] = field(repr=False)


def warn(lines: list[str]) -> None:
    """Issue one warning, at the line that called the package."""
    more = len(lines) - LINES_OF_A_WARNING
    message = "\n".join(lines[:LINES_OF_A_WARNING] + [f"and {more} more"] * (more > 0))
    caller = sys._getframe().f_back
    is_ours = caller is not None and caller.f_globals.get("__package__") == __package__
    warnings.warn(message, stacklevel=2 + is_ours)
