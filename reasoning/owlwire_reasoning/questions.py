"""From what a user types to a query: SPARQL, or a class expression, which asks for its members as `?x`."""

import re
from collections.abc import Container, Mapping

from .errors import ParseError
from .owl.expressions import And, ClassExpression
from .owl.render import printable, short_name
from .owl.terms import Name
from .query.model import Form, Query
from .query.sparql import QueryReader
from .reasoner import Reasoner
from .services.vocabulary import Kind, Vocabulary
from .syntax.expression import parse_expression
from .syntax.feeds.vocabulary import FEED_TERMS

_SPARQL = re.compile(
    r"""(?:[\s\ufeff]++|\#[^\r\n]*+)*+
    (?:\Z|(?:SELECT|PREFIX|BASE|ASK|CONSTRUCT|DESCRIBE|INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b
       |[^"<?$]*+[?$])""",
    re.IGNORECASE | re.VERBOSE,
)
_BARE_IRI = re.compile(r"(?:[A-Za-z][\w+.-]*://|urn:)[^\s<>]*")
_MEMBER = "owlwire:member"
_LONGEST_EXPRESSION = 50_000
_MOST_WARNINGS = 8


class Questions:
    def __init__(self, reasoner: Reasoner, prefixes: Mapping[str, str], derived: Container[Name]) -> None:
        self._prefixes = prefixes
        self._reader = QueryReader(prefixes, reasoner.program.signature, reasoner.program.roles.is_simple)
        self.vocabulary = Vocabulary(reasoner, lambda name: name in derived or name in FEED_TERMS)

    def read(self, text: str, *, standing: bool = True, form: Form = "select") -> Query:
        if _SPARQL.match(text) or len(text) > _LONGEST_EXPRESSION:
            return self._reader.read(text, standing=standing, form=form)
        if form != "select":
            raise ParseError(f"this is not SPARQL, and a class expression will not do here: use {form.upper()}")
        triples = parse_expression(text.removeprefix("\ufeff"), _MEMBER, self._prefixes, self._resolve)
        return self._reader.members(triples, _MEMBER)

    def expression(self, text: str) -> ClassExpression:
        """A class expression, or the bare IRI of a class."""
        text = f"<{text}>" if _BARE_IRI.fullmatch(text) else text
        if _SPARQL.match(text) or len(text) > _LONGEST_EXPRESSION:
            raise ParseError(f"{printable(text[:60]) or 'an empty text'} is not a class expression")
        conjuncts = [atom.predicate for atom in self.read(text).atoms if isinstance(atom.predicate, ClassExpression)]
        return And(tuple(conjuncts)) if conjuncts[1:] else conjuncts[0]

    def warnings(self, query: Query) -> list[str]:
        strays = self.vocabulary.strays(query)
        warnings = [
            f"the {kind.value} {self._show(iri)} is in neither the ontology nor the data{self._hint(iri, kind)}"
            for kind, iri in strays[:_MOST_WARNINGS]
        ]
        rest = len(strays) - _MOST_WARNINGS
        return [*warnings, f"and {rest} more terms are in neither"] if rest > 0 else warnings

    def _resolve(self, word: str) -> Name:
        """The term under the empty prefix if there is one, and else the ontology's only term of that name."""
        own = self._prefixes.get("", "") + word
        if "" in self._prefixes and any(self.vocabulary.has(kind, own) for kind in Kind):
            return own
        found = self.vocabulary.called(word)
        if len(found) == 1:
            return found[0]
        if found:
            raise ParseError(f"{printable(word)} could be {' or '.join(map(self._show, found))}; write it in full")
        raise ParseError(
            f"this is not SPARQL, and as a class expression it has the unknown name {printable(word[:100])}"
            + (self._hint(own, *Kind) or "; write a term that is yet to come with its prefix")
        )

    def _hint(self, iri: Name, *kinds: Kind) -> str:
        nearest = next(filter(None, (self.vocabulary.nearest(kind, iri) for kind in kinds)), None)
        return f"; did you mean {self._show(nearest)}?" if nearest else ""

    def _show(self, iri: Name) -> str:
        return short_name(iri, self._prefixes)
