"""Which terms the ontology and the live data have, and which of them a stray one is nearest to."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches
from enum import Enum
from functools import cached_property
from string import ascii_lowercase

from ..clauses.normalise import individuals, parts
from ..clauses.roles import name_of
from ..clauses.shapes import Concept, Role
from ..owl.expressions import All, AtLeast, AtMost, HasSelf, HasValue, Some
from ..owl.terms import Name, is_blank
from ..owl.vocabulary import RESERVED
from ..query.model import Link, Listed, Query, Wildcard
from ..reasoner import Reasoner

_LONGEST_GUESS = 40


class Kind(Enum):
    CLASS = "class"
    PROPERTY = "property"
    INDIVIDUAL = "individual"


class Vocabulary:
    def __init__(self, reasoner: Reasoner, expected: Callable[[Name], bool] = lambda name: False) -> None:
        """An `expected` term counts as known before anything has it."""
        self._expected = expected
        self._program = reasoner.program
        self._store = reasoner.graph.store
        signature = reasoner.program.signature
        used = frozenset(name for name in reasoner.properties if not name.startswith(RESERVED))
        self._declared = {
            Kind.CLASS: signature.classes,
            Kind.PROPERTY: used | signature.annotation_properties,
            Kind.INDIVIDUAL: signature.individuals,
        }

    def has(self, kind: Kind, iri: Name) -> bool:
        if iri in self._declared[kind] or iri.startswith(RESERVED) or self._expected(iri):
            return True
        if kind is Kind.INDIVIDUAL:
            return iri in self._store.nodes and self._program.mentioned in self._store.nodes[iri].labels
        predicate = self._program.find(iri) if kind is Kind.CLASS else self._program.roles.find(iri)
        return predicate in self._store.predicates

    def strays(self, query: Query) -> list[tuple[Kind, Name]]:
        return [term for term in dict.fromkeys(_terms_of(query)) if not self.has(*term)]

    def called(self, word: str) -> list[Name]:
        """The ontology's terms whose IRI ends in this word."""
        return self._by_word.get(word, [])

    def nearest(self, kind: Kind, iri: Name) -> Name | None:
        word = word_of(iri)
        if kind is not Kind.INDIVIDUAL:
            words = {word_of(known).casefold(): known for known in sorted(self.all(kind))}
            return next((words[near] for near in get_close_matches(word.casefold(), words, 1, 0.7)), None)
        # There may be millions of individuals, so they are not searched: each slip of the finger is looked up.
        guesses = self._in_use((*self.called(word), *_slips(iri, word)))
        return next((guess for guess in guesses if self.has(kind, guess)), None)

    def individuals(self) -> Iterable[Name]:
        """Those that have an IRI."""
        mentions, _ = self._store.sort_out(self._program.mentioned, frozenset())
        return (str(name) for (name,) in mentions if not is_blank(name))

    def _in_use(self, guesses: Sequence[Name]) -> Iterable[Name]:
        """A quick first sieve."""
        return filter(self._store.nodes.__contains__, guesses)

    @cached_property
    def _by_word(self) -> dict[str, list[Name]]:
        found: dict[str, list[Name]] = {}
        for iri in sorted(frozenset().union(*self._declared.values())):
            found.setdefault(word_of(iri), []).append(iri)
        return found

    def all(self, kind: Kind) -> Collection[Name]:
        """The classes or the properties."""
        program, used = self._program, self._store.predicates
        if kind is Kind.CLASS:
            names = [each.name for each in used if isinstance(each, Concept) and program.is_class(each)]
        else:
            names = [each.name for each in used if isinstance(each, Role) and program.roles.is_property(each)]
        return self._declared[kind].union(map(str, names))


def word_of(iri: Name) -> str:
    return iri[max(map(iri.rfind, "#/:")) + 1 :]


def _slips(iri: Name, word: str) -> list[Name]:
    """The IRIs whose last word differs by one letter's case, one swap, or one letter too many, too few or wrong."""
    slips: list[Name] = []
    for place in range(len(iri) - len(word), len(iri) + 1) if len(word) <= _LONGEST_GUESS else ():
        head, tail = iri[:place], iri[place:]
        slips += head + tail[:1].swapcase() + tail[1:], head + tail[1::-1] + tail[2:]
        if not tail[:1].isdigit():
            slips.append(head + tail[1:])
            slips += [f"{head}{letter}{rest}" for rest in (tail, tail[1:]) for letter in ascii_lowercase]
    return slips


def _terms_of(query: Query) -> Iterator[tuple[Kind, Name]]:
    for atom in query.all_atoms:
        arguments = atom.arguments[:1] if isinstance(atom.predicate, Wildcard) else atom.arguments
        yield from ((Kind.INDIVIDUAL, argument) for argument in arguments if isinstance(argument, str))
        if isinstance(atom.predicate, Listed | Wildcard):
            continue
        if isinstance(atom.predicate, Link):
            yield Kind.PROPERTY, atom.predicate.property
            continue
        yield from ((Kind.INDIVIDUAL, name) for name in individuals(atom.predicate))
        for part in parts(atom.predicate):
            if isinstance(part, str):
                yield Kind.CLASS, part
            elif isinstance(part, Some | All | HasValue | HasSelf | AtLeast | AtMost):
                yield Kind.PROPERTY, name_of(part.property)
