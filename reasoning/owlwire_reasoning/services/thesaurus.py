"""Find classes, properties and individuals by what people call them: a label, a SKOS synonym, or the end of the IRI."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from heapq import nsmallest
from typing import NamedTuple

from ..batches import batches
from ..owl.terms import RDFS, Literal, Name, Term, Triple, is_blank
from ..reasoner import Reasoner
from ..results import Entry, TermKind
from .hierarchy import Hierarchy
from .vocabulary import Kind, Vocabulary, word_of
from .wordings import EXACT, fits, fold

_SKOS = "http://www.w3.org/2004/02/skos/core#"
_PREFERRED = (_SKOS + "prefLabel", RDFS + "label")
_SHOWN = (*_PREFERRED, _SKOS + "altLabel")
_LABELS = (*_SHOWN, _SKOS + "hiddenLabel")
_COMMENTS = (_SKOS + "definition", RDFS + "comment")
_BROADER, _NARROWER = _SKOS + "broader", _SKOS + "narrower"
THESAURUS_PROPERTIES = (*_LABELS, *_COMMENTS, _BROADER, _NARROWER)


class _Wording(NamedTuple):
    iri: Name
    label: Literal
    is_synonym: bool


class _Corpus:
    def __init__(self, wordings: list[_Wording]) -> None:
        self.wordings = wordings
        self.folded = [fold(wording.label.lexical) for wording in self.wordings]


class Thesaurus:
    def __init__(
        self,
        reasoner: Reasoner,
        annotations: Iterable[Triple],
        vocabulary: Vocabulary | None = None,
        *,
        is_frugal: bool,
    ) -> None:
        """A frugal one reads the wordings anew for each search, and never has them all in memory."""
        self._is_frugal = is_frugal
        self._reasoner = reasoner
        self._annotations = annotations
        self._vocabulary = vocabulary or Vocabulary(reasoner)
        self._hierarchy = Hierarchy(reasoner)
        self._corpora: dict[Kind, list[_Corpus]] = {}
        self._effort = -1.0

    def find(self, text: str, kind: TermKind | None, language: str | None, limit: int) -> list[Entry]:
        """With no text, it lists terms in the order of their IRIs."""
        typed = fold(word_of(text) if "://" in text or text.startswith(":") else text)
        ranks: dict[tuple[Kind, Name], tuple[int, ...]] = {}
        for order, each in enumerate(Kind):
            if kind not in (None, each.value):
                continue
            for corpus in self._corpora_of(each) if typed or not text.strip() else ():
                for place, fit in fits(typed, corpus.folded):
                    iri, label, is_synonym = corpus.wordings[place]
                    if not label.language or _is_in(label, language):
                        rank = (fit, is_synonym, order, len(label.lexical)) if typed else (EXACT, False, order, 0)
                        ranks[each, iri] = min(rank, ranks.get((each, iri), rank))
                ranks = dict(nsmallest(limit, ranks.items(), key=lambda ranked: (ranked[1], ranked[0][1])))
        return [self._entry(*term, language) for term in ranks]

    def _corpora_of(self, kind: Kind) -> Iterable[_Corpus]:
        """Kept until the graph next changes."""
        corpora = map(_Corpus, batches(self._wordings(kind)))
        if self._is_frugal:
            return corpora
        if (effort := self._reasoner.graph.store.effort) != self._effort:
            self._corpora, self._effort = {}, effort
        if kind not in self._corpora:
            self._corpora[kind] = list(corpora)
        return self._corpora[kind]

    def _wordings(self, kind: Kind) -> Iterator[_Wording]:
        names = self._vocabulary.individuals() if kind is Kind.INDIVIDUAL else self._vocabulary.all(kind)
        labelled = [property for property in _LABELS if self._is_used(property)]
        for iri in names:
            yield _Wording(iri, Literal(word_of(iri)), False)
            for property in labelled:
                for label in self._texts(iri, (property,)):
                    yield _Wording(iri, label, property not in _PREFERRED)

    def _entry(self, kind: Kind, iri: Name, language: str | None) -> Entry:
        label = _best(self._texts(iri, _PREFERRED), language) or word_of(iri) or iri
        synonyms = {text.lexical for text in self._texts(iri, _SHOWN) if not text.language or _is_in(text, language)}
        broader, narrower = self._related(iri, _BROADER, _NARROWER), self._related(iri, _NARROWER, _BROADER)
        if kind is not Kind.INDIVIDUAL:
            broader |= self._hierarchy.above(iri)
            narrower |= self._hierarchy.below(iri)
        comment = _best(self._texts(iri, _COMMENTS), language)
        return Entry(iri, kind.value, label, _sorted(synonyms - {label}), comment, _sorted(broader), _sorted(narrower))

    def _texts(self, iri: Name, properties: Iterable[Name]) -> list[Literal]:
        values = (value for property in properties for value in self._values(iri, property))
        return [value for value in values if isinstance(value, Literal)]

    def _related(self, iri: Name, forwards: Name, backwards: Name) -> set[Name]:
        others = (*self._values(iri, forwards), *self._values(iri, backwards, inverse=True))
        return {other for other in others if isinstance(other, str) and not is_blank(other)}

    def _values(self, iri: Name, property: Name, *, inverse: bool = False) -> list[Term]:
        """As stated, by the ontology or by a publication."""
        values = list(self._said.get((iri, property, inverse), ()))
        node, role = self._reasoner.graph.store.nodes.get(iri), self._reasoner.program.roles.find(property)
        if node is not None and role is not None:
            edges = node.edges.get(role.inverse if inverse else role, {})
            values += (other.term for other, fact in edges.items() if other.term is not None and not fact.level)
        return values

    def _is_used(self, property: Name) -> bool:
        return self._reasoner.program.roles.find(property) is not None or property in self._annotating

    @cached_property
    def _annotating(self) -> set[Name]:
        return {property for _, property, _ in self._annotations}

    @cached_property
    def _said(self) -> dict[tuple[Term, Name, bool], list[Term]]:
        said: defaultdict[tuple[Term, Name, bool], list[Term]] = defaultdict(list)
        for subject, property, value in self._annotations:
            said[subject, property, False].append(value)
            said[value, property, True].append(subject)
        return said


def _is_in(label: Literal, language: str | None) -> bool:
    """`en` takes in `en-GB`, and `en-GB` takes in `en`."""
    ours, wanted = f"{label.language}-".lower(), f"{language}-".lower()
    return language is None or ours.startswith(wanted) or wanted.startswith(ours)


def _best(texts: list[Literal], language: str | None) -> str | None:
    """In that language, or else with no tag, or else in English."""

    def distance(text: Literal) -> int:
        if not text.language:
            return 1
        return 0 if language and _is_in(text, language) else 2 if _is_in(text, "en") else 3

    return min(texts, key=distance).lexical if texts else None


def _sorted(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(texts))
