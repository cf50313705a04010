"""A fragment knows the terms of all the live publications, also of those from which it holds nothing."""

from collections.abc import Callable, Collection, Iterable, Sequence

from ..owl.terms import Name, is_blank
from ..query.model import Link
from ..reasoner import Reasoner
from ..services.thesaurus import THESAURUS_PROPERTIES
from ..services.vocabulary import Kind, Vocabulary
from ..syntax.feeds.vocabulary import FEED_TERMS
from .directory import DIFFERENT, SAME
from .goals import Goal, Purpose
from .holdings import Holdings

THESAURUS_GOALS: tuple[Goal, ...] = (Purpose.NEW_TERMS, *map(Link, THESAURUS_PROPERTIES))


class ListedVocabulary(Vocabulary):
    """The directory has nearly every term. Before it says that there is no other, it has `complete` collect them."""

    def __init__(self, reasoner: Reasoner, holdings: Holdings, complete: Callable[[Goal], None]) -> None:
        super().__init__(reasoner, lambda name: name in holdings.derived or name in FEED_TERMS)
        self._directory = holdings.directory
        self._complete = complete

    def has(self, kind: Kind, iri: Name) -> bool:
        if super().has(kind, iri) or self._is_listed(kind, iri):
            return True
        self._complete(Purpose.NEW_TERMS)
        return super().has(kind, iri)

    def individuals(self) -> Iterable[Name]:
        return {*super().individuals(), *(name for name in self._directory.by_name if not is_blank(name))}

    def all(self, kind: Kind) -> Collection[Name]:
        self._complete(Purpose.NEW_TERMS)
        return {*super().all(kind), *terms_among(self._directory.by_form, kind)}

    def _in_use(self, guesses: Sequence[Name]) -> Iterable[Name]:
        return (guess for guess in guesses if guess in self._directory.by_name or guess in self._store.nodes)

    def _is_listed(self, kind: Kind, iri: Name) -> bool:
        if kind is Kind.INDIVIDUAL:
            return iri in self._directory.by_name
        return (iri if kind is Kind.CLASS else Link(iri)) in self._directory.by_form


def terms_among(forms: Iterable[object], kind: Kind) -> list[Name]:
    """The classes or the properties that are asserted as they are."""
    if kind is Kind.CLASS:
        return [form for form in forms if isinstance(form, str)]
    return [form.property for form in forms if isinstance(form, Link) and form not in (SAME, DIFFERENT)]
