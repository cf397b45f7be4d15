"""The values of Part 21 that Python has no type for.

This is loaded while the first values are read. Importing `dataclasses` or `typing` here would take
as long as reading all the values of a 2 MB file.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Self


class Enum(str):
    """An item of an enumeration: `.SHEAR.` is `Enum("SHEAR")`, which equals "SHEAR"."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Enum({super().__repr__()})"


class Frozen:
    """A value that is nothing but the arguments that it was made from."""

    __slots__ = ("_fields",)
    _fields: "tuple[Any, ...]"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._fields == other._fields

    def __hash__(self) -> int:
        return hash(self._fields)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._fields))})"

    def __reduce__(self) -> "tuple[type[Self], tuple[Any, ...]]":
        return type(self), self._fields


class Typed(Frozen):
    """A value in the name of its type: `IFCLABEL('30')` is `Typed("IfcLabel", "30")`."""

    __slots__ = ()
    __match_args__ = ("type", "value")

    def __init__(self, type: str, value: "Any") -> None:
        self._fields = (type.upper() if str.isascii(type) else type, value)

    @property
    def type(self) -> str:
        """The name of the type, in capitals."""
        return str(self._fields[0])

    @property
    def value(self) -> "Any":
        """The value inside."""
        return self._fields[1]


class Literal(Frozen):
    """A rare value, as Part 21 spells it: a binary `"0FF"`, `@3`, `#ORIGIN` or `<a.stp#b>`."""

    __slots__ = ()
    __match_args__ = ("text",)

    def __init__(self, text: str) -> None:
        self._fields = (text,)

    @property
    def text(self) -> str:
        """The spelling, with its quotes or marks."""
        return str(self._fields[0])


class Derived:
    """The `*` that stands for an attribute which the schema computes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "DERIVED"

    def __reduce__(self) -> str:
        return "DERIVED"


DERIVED = Derived()

NOT_FINITE = {"1.#INF": "inf", "-1.#INF": "-inf", "-1.#IND": "nan"}


class LongReal(float):
    """A real that a float cannot hold. It keeps its text, and is written with it."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, text: str) -> "Self":
        real = super().__new__(cls, NOT_FINITE.get(text, text))
        real.text = text
        return real

    def __reduce__(self) -> "tuple[type[Self], tuple[str]]":
        return type(self), (self.text,)
