"""The PLCS state model of AP239 and AP233: which states a product can be in, and was in.

A state or an item is given by its name or identifier, or by its id as "#12". Results are in the
terms of the ARM whatever the file's level, and hold ids rather than instances.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, Literal

from . import _native

if TYPE_CHECKING:
    from ._native import Model, _Source

__all__ = [
    "Conclusion",
    "Contradiction",
    "Diagnosis",
    "Entity",
    "Period",
    "diagnose",
    "entities",
    "history",
    "import_sheets",
]


@dataclass(frozen=True, slots=True)
class Entity:
    """A state, a kind of state, or a relationship between them."""

    id: int
    type: str
    label: str | None
    attributes: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Period:
    """One time that an item was in a state."""

    item: str
    state: str
    start: str | None
    """ISO 8601, as precise as it was given."""
    end: str | None
    duration: timedelta | None
    how: str
    """Whether it is "asserted", "assessed" or "predicted", for example."""
    ended: bool
    """A state can be known to be over without a date."""
    id: int


@dataclass(frozen=True, slots=True)
class Conclusion:
    """What follows for one state."""

    state: str | None
    verdict: str
    """One of "confirmed", "suspect", "expected" and "ruled-out"."""
    reason: str
    id: int
    via: list[int]
    """The relationships that were used, or the assertion."""
    premises: list[int]
    """The states whose verdicts were used."""


@dataclass(frozen=True, slots=True)
class Contradiction:
    """The relationships that cannot be met, and the states that stand against them."""

    via: list[int]
    premises: list[int]


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """What follows from the evidence. A state with no conclusion is unknown."""

    conclusions: list[Conclusion]
    """Each comes after its premises."""
    contradiction: Contradiction | None
    """Why the evidence cannot be true, if so. The conclusions are then those that lead to it."""


def import_sheets(
    *,
    states: _Source | None = None,
    relations: _Source | None = None,
    observations: _Source | None = None,
    into: Model | None = None,
    schema: Literal["ap239", "ap239-mim", "ap233"] = "ap239",
    dates: Literal["day-first", "month-first", "year-first"] | None = None,
    zone: str | None = None,
    encoding: str | None = None,
) -> Model:
    """Build a new model from CSV sheets, each a path, bytes or a file object.

    It starts as a copy of `into`, or else as an empty file of `schema`. `dates` says how to read
    01/02/2026, and `zone`, such as "Europe/Berlin", is that of times with no offset.
    """
    sheets = (states, relations, observations)
    return _native.state_import(sheets, into, schema, dates, zone, encoding)


def entities(model: Model) -> list[Entity]:
    """List the state entities, in the order of their ids."""
    return [Entity(*fields) for fields in _native.state_entities(model)]


def history(model: Model, item: str | None = None) -> list[Period]:
    """List the states of one item, or of every item in turn, in order of time."""
    return [Period(*fields) for fields in _native.state_history(model, item)]


def diagnose(
    model: Model,
    *,
    present: str | Iterable[str] = (),
    absent: str | Iterable[str] = (),
    item: str | None = None,
    at: str | date | None = None,
) -> Diagnosis:
    """Say which states are confirmed, suspect or ruled out, and why.

    The evidence is the states that are `present` and `absent`, and those that the file records for
    `item`: the ones that have not ended, or the ones that held `at` a date or time.
    """
    if at is not None and item is None:
        raise ValueError("`at` needs an item")
    moment = at.isoformat() if isinstance(at, date) else at
    found, against = _native.state_diagnose(model, _all(present), _all(absent), item, moment)
    contradiction = Contradiction(*against) if against else None
    return Diagnosis([Conclusion(*fields) for fields in found], contradiction)


def _all(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
