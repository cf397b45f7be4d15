"""The values of Part 21 that Python has no type for."""

from dataclasses import dataclass
from typing import Any, Final, Self, final


@final
class Enum(str):
    """An item of an enumeration: `.SHEAR.` is `Enum("SHEAR")`, which equals "SHEAR"."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Enum({super().__repr__()})"


@final
@dataclass(frozen=True, slots=True)
class Typed:
    """A value in the name of its type: `IFCLABEL('30')` is `Typed("IfcLabel", "30")`."""

    type: str
    """The name of the type, in capitals."""
    value: Any

    def __post_init__(self) -> None:
        if not self.type.isupper() and self.type.isascii():
            object.__setattr__(self, "type", self.type.upper())

    def __repr__(self) -> str:
        return f"Typed({self.type!r}, {self.value!r})"


@final
@dataclass(frozen=True, slots=True)
class Literal:
    """A rare value, as Part 21 spells it: a binary `"0FF"`, `@3`, `#ORIGIN` or `<a.stp#b>`."""

    text: str

    def __repr__(self) -> str:
        return f"Literal({self.text!r})"


@final
class Derived:
    """The `*` that stands for an attribute which the schema computes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "DERIVED"

    def __reduce__(self) -> str:
        return "DERIVED"


DERIVED: Final = Derived()

NOT_FINITE: Final = {"1.#INF": "inf", "-1.#INF": "-inf", "-1.#IND": "nan"}


@final
class LongReal(float):
    """A real that a float cannot hold. It keeps its text, and is written with it."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, text: str) -> Self:
        real = super().__new__(cls, NOT_FINITE.get(text, text))
        real.text = text
        return real

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.text,)
