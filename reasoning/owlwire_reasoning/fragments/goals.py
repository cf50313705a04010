"""What a fragment can be asked to be complete for."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

from ..owl.expressions import ClassExpression
from ..owl.terms import Name
from ..query.model import Link, Listed, Query, Question, Wildcard
from .directory import SAME


class Purpose(Enum):
    EVERYTHING = "every assertion and every conclusion"
    DECIDING = "whether a change is consistent, and what every rule makes of it"
    NEW_TERMS = "the terms that only a rule's conclusion or a class expression brings into use"


@dataclass(frozen=True, slots=True)
class Satisfiable:
    """Whether anything can be in the class. Through nominals, that can depend on assertions."""

    expression: ClassExpression


@dataclass(frozen=True, slots=True)
class Anchored:
    """The pairs that a property relates, of which one is this name."""

    link: Link
    name: Name


Goal: TypeAlias = Question | Anchored | Satisfiable | Purpose


def goals_of(query: Query) -> Iterator[Goal]:
    for atom in query.all_atoms:
        match atom.predicate, atom.arguments:
            case Wildcard(), _:
                yield Purpose.EVERYTHING
            case Link() as link, (str(name), _) | (_, str(name)) if link != SAME:
                yield Anchored(link, name)
            case predicate, _ if not isinstance(predicate, Listed | Wildcard):
                yield predicate
    if query.form == "describe":
        yield Purpose.EVERYTHING
