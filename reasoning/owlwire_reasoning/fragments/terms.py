"""A fragment knows the terms of all the live publications, also of those from which it holds nothing."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from ..owl.terms import Name, Triple, is_blank
from ..query.model import Link
from ..questions import Questions
from ..reasoner import Reasoner
from ..services.thesaurus import _BROADER, _COMMENTS, _LABELS, _NARROWER, Thesaurus
from ..services.vocabulary import Kind, Vocabulary, _slips, word_of
from ..syntax.feeds.vocabulary import FEED_TERMS
from .directory import DIFFERENT, SAME
from .goals import Goal, Purpose
from .holdings import Holdings

THESAURUS_GOALS: tuple[Goal, ...] = (Purpose.NEW_TERMS, *map(Link, (*_LABELS, *_COMMENTS, _BROADER, _NARROWER)))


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

    def nearest(self, kind: Kind, iri: Name) -> Name | None:
        if kind is not Kind.INDIVIDUAL:
            return super().nearest(kind, iri)
        word = word_of(iri)
        guesses = (*self.called(word), *_slips(iri, word))
        known = (guess for guess in guesses if guess in self._directory.by_name or guess in self._store.nodes)
        return next((guess for guess in known if self.has(kind, guess)), None)

    def all(self, kind: Kind) -> Collection[Name]:
        self._complete(Purpose.NEW_TERMS)
        return {*super().all(kind), *terms_among(self._directory.by_form, kind)}

    def _is_listed(self, kind: Kind, iri: Name) -> bool:
        if kind is Kind.INDIVIDUAL:
            return iri in self._directory.by_name
        return (iri if kind is Kind.CLASS else Link(iri)) in self._directory.by_form


class ListedQuestions(Questions):
    def __init__(self, reasoner: Reasoner, prefixes: Mapping[str, str], vocabulary: ListedVocabulary) -> None:
        super().__init__(reasoner, prefixes, ())
        self._vocabulary = vocabulary


class ListedThesaurus(Thesaurus):
    def __init__(
        self, reasoner: Reasoner, annotations: Iterable[Triple], vocabulary: ListedVocabulary, names: Iterable[Name]
    ) -> None:
        super().__init__(reasoner, annotations, is_frugal=False)
        self._vocabulary = vocabulary
        self._names = names

    def _individuals(self) -> Iterator[Name]:
        return iter({*super()._individuals(), *(name for name in self._names if not is_blank(name))})


def terms_among(forms: Iterable[object], kind: Kind) -> list[Name]:
    """The classes or the properties that are asserted as they are."""
    if kind is Kind.CLASS:
        return [form for form in forms if isinstance(form, str)]
    return [form.property for form in forms if isinstance(form, Link) and form not in (SAME, DIFFERENT)]
