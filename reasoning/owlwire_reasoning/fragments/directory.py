"""What each live publication speaks of, so that a fragment knows where to look without reading them all."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from sys import intern
from typing import TypeAlias

from ..clauses.normalise import complement, individuals, singleton
from ..owl.axioms import (
    Assertion,
    ClassAssertion,
    DifferentIndividuals,
    NegativeAssertion,
    PropertyAssertion,
    SameIndividual,
)
from ..owl.expressions import All, ClassExpression
from ..owl.terms import DIFFERENT_FROM, SAME_AS, Name
from ..query.index import Index
from ..query.model import Link

Form: TypeAlias = ClassExpression | Link
"""What an assertion says, apart from whom it says it of."""

SAME, DIFFERENT = Link(SAME_AS), Link(DIFFERENT_FROM)


def form_of(assertion: Assertion) -> Form:
    match assertion:
        case PropertyAssertion():
            return Link(assertion.property)
        case ClassAssertion():
            return assertion.type
        case NegativeAssertion():
            return All(assertion.property, complement(singleton(assertion.value)))
        case SameIndividual():
            return SAME
        case DifferentIndividuals():
            return DIFFERENT


def names_in(assertions: Iterable[Assertion]) -> Iterator[Name]:
    for assertion in assertions:
        match assertion:
            case PropertyAssertion() | NegativeAssertion():
                yield assertion.subject
                if isinstance(assertion.value, str):
                    yield assertion.value
            case ClassAssertion():
                yield assertion.individual
                if not isinstance(assertion.type, str):
                    yield from individuals(assertion.type)
            case SameIndividual():
                yield from (assertion.first, assertion.second)
            case DifferentIndividuals():
                yield from assertion.individuals


@dataclass(slots=True)
class Listing:
    forms: tuple[Form, ...]
    names: tuple[Name, ...]
    size: int
    """How many assertions the publication has."""
    number: int
    """Later publications have higher ones."""
    held: int = 0


class Directory:
    def __init__(self) -> None:
        self.listings: dict[str, Listing] = {}
        self.by_form: Index[Form, str] = Index()
        self.by_name: Index[Name, str] = Index()
        self.live = 0
        """Assertions, counted once for each publication that makes them."""
        self.held = 0
        self._numbers = count()

    def listing_of(self, assertions: Sequence[Assertion]) -> Listing:
        forms, names = dict.fromkeys(map(form_of, assertions)), dict.fromkeys(names_in(assertions))
        return Listing(tuple(forms), tuple(map(intern, names)), len(assertions), next(self._numbers))

    def enter(self, id: str, listing: Listing) -> None:
        self.remove(id)
        self.listings[id] = listing
        self.live += listing.size
        for form in listing.forms:
            self.by_form.add(form, id)
        for name in listing.names:
            self.by_name.add(name, id)

    def remove(self, id: str) -> None:
        if listing := self.listings.pop(id, None):
            self.live -= listing.size
            self.held -= listing.held
            for form in listing.forms:
                self.by_form.discard(form, id)
            for name in listing.names:
                self.by_name.discard(name, id)

    def note_held(self, id: str, held: int) -> None:
        self.held += held - self.listings[id].held
        self.listings[id].held = held

    def having(self, forms: Iterable[Form], names: Iterable[Name]) -> set[str]:
        buckets = (*(self.by_form.get(form, ()) for form in forms), *(self.by_name.get(name, ()) for name in names))
        return set[str]().union(*buckets)

    def oldest_first(self, ids: Collection[str]) -> list[str]:
        return sorted(ids, key=lambda id: self.listings[id].number)
