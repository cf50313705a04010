"""The face of a fragment: before each answer, it collects what that answer needs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..clauses.compile import compile_axioms
from ..knowledge_base import KnowledgeBase
from ..owl.assertions import read_assertions
from ..owl.axioms import Assertion
from ..owl.expressions import And, Not
from ..owl.ontology import Ontology
from ..owl.terms import Name, Term, Variable
from ..query.model import Atom, Query
from ..query.ordering import sort_rows
from ..reasoner import ConflictError
from ..results import Answers, Entry, Explanation, Individual, MatchKind, Subscription, TermKind, Update
from ..services.thesaurus import Thesaurus
from ..services.vocabulary import Kind
from ..syntax.rdf import Document, parse_rdf
from .goals import Goal, Purpose, Satisfiable, goals_of
from .holdings import Holdings
from .terms import THESAURUS_GOALS, ListedVocabulary, terms_among


@dataclass(frozen=True, slots=True)
class Share:
    """What a fragment holds, beside the ontology."""

    classes: tuple[Name, ...]
    properties: tuple[Name, ...]
    """Like the classes, those that live publications assert, and of which it holds every assertion."""
    individuals: tuple[Name, ...]
    """Those that a query names, and about which it holds further assertions."""
    rules: tuple[str, ...]
    """Those in force."""


class Fragment(KnowledgeBase):
    """A knowledge base that gives the answers of the whole, but holds only the assertions that can matter to them.

    It must be given every change. `stored` gives back a live publication by its id, as it was last applied. Unless it
    `decides`, a fragment takes each change to have been accepted elsewhere. The other options are a KnowledgeBase's.
    """

    def __init__(
        self, ontology: Ontology, stored: Callable[[str], Document], *, decides: bool = True, **options: Any
    ) -> None:
        super().__init__(ontology, **options)
        if self.resumed:
            self.close()
            raise ValueError("the cache has a whole knowledge base saved in it; give a fragment a file of its own")
        # A program of its own, since the reasoner's has only the clauses that are in force.
        compiled = compile_axioms(ontology.axioms, ontology.signature)
        self._holdings = Holdings(compiled, self._subscriptions, lambda id: self._assertions(id, stored(id)))
        self._change = self._holdings.apply
        vocabulary = ListedVocabulary(self._reasoner, self._holdings, self._complete)
        self._questions.vocabulary = vocabulary
        self._thesaurus = Thesaurus(self._reasoner, ontology.annotations, vocabulary, is_frugal=bool(self._paging))
        self.decides = decides

    @property
    def decides(self) -> bool:
        """Whether it checks changes for consistency and against the rules. Setting it collects what that takes."""
        return self._decides

    @decides.setter
    def decides(self, decides: bool) -> None:
        if decides:
            self._complete(Purpose.DECIDING, forced=True)
            self._holdings.claim(Purpose.DECIDING, [Purpose.DECIDING])
        else:
            self._holdings.release(Purpose.DECIDING)
        self._decides = decides

    @property
    def assertions(self) -> int:
        """How many it holds. One counts once for each publication that makes it."""
        return self._holdings.directory.held

    @property
    def live_assertions(self) -> int:
        return self._holdings.directory.live

    def share(self) -> Share:
        holdings = self._holdings
        forms = list(filter(holdings.relevance.needs, holdings.directory.by_form))
        classes, properties = (tuple(sorted(terms_among(forms, kind))) for kind in (Kind.CLASS, Kind.PROPERTY))
        names = holdings.relevance.names.union(*holdings.relevance.anchors.values())
        individuals = tuple(sorted(name for name in names if name in holdings.directory.by_name))
        return Share(classes, properties, individuals, tuple(sorted(self._subscriptions.rulebook.readings)))

    def save(self, stamps: Mapping[str, bytes] | None = None) -> bool:
        """A fragment cannot be saved: what it holds depends on its queries."""
        return False

    def let_go(self) -> None:
        """Drop what nothing has needed since the call before. Call it now and then."""
        self._holdings.let_go()

    def publish(
        self,
        id: str,
        data: Document | str | bytes,
        media_type: str | None = None,
        *,
        displace: Callable[[str], Any] | None = None,
    ) -> Update:
        document = data if isinstance(data, Document) else parse_rdf(data, media_type, prefixes=self.prefixes)
        if displace is None:
            return self.apply({id: document})
        publish_whole = partial(super().publish, id, document, displace=displace)
        return self._holdings.displace(id, self._assertions(id, document), publish_whole)

    def violations(self, constraint: str) -> Answers:
        if constraint in self._subscriptions.rulebook.readings:
            return super().violations(constraint)
        body = self._holdings.rules[constraint].body
        self._complete(*goals_of(body))
        return Answers(body.variables, sort_rows(self._answering.evaluate(body), (), ()))

    def subscribe(self, query: str, *, match: MatchKind = "answers", max_rows: int | None = None) -> Subscription:
        goals = tuple(goals_of(self._questions.read(query)))
        self._complete(*goals)
        subscription = super().subscribe(query, match=match, max_rows=max_rows)
        self._holdings.claim(subscription, goals)
        return subscription

    def unsubscribe(self, subscription: Subscription) -> None:
        super().unsubscribe(subscription)
        self._holdings.release(subscription)

    def query(self, text: str, /, *, max_rows: int | None = None) -> Answers:
        self._complete(*goals_of(self._questions.read(text, standing=False)))
        return super().query(text, max_rows=max_rows)

    def explain(self, query: str, answer: Mapping[str, Term], *, limit: int = 16) -> Explanation:
        self._complete(*goals_of(self._questions.read(query, standing=False)))
        if self._holdings.relevance.needs_all_names:
            # Where it is enough that a name is mentioned, any assertion about it can be a justification.
            self._complete(Purpose.EVERYTHING)
        return super().explain(query, answer, limit=limit)

    def entails(self, conclusion: Ontology) -> bool:
        self._complete(Purpose.EVERYTHING)
        return super().entails(conclusion)

    def subsumes(self, general: str, specific: str) -> bool:
        wider, narrower = map(self._questions.expression, (general, specific))
        self._complete(Satisfiable(And((narrower, Not(wider)))))
        return super().subsumes(general, specific)

    def members(self, expression: str, publication: str) -> list[Name]:
        names, wanted = self._holdings.directory.listings[publication].names, self._questions.expression(expression)
        self._complete(wanted)
        rows = self._answering.evaluate(Query(("x",), (Atom(wanted, (Variable("x"),)),)))
        return sorted(name for name in names if (name,) in rows)

    def classify(self) -> dict[Name, frozenset[Name]]:
        self._complete(Purpose.EVERYTHING)
        return super().classify()

    def unsatisfiable_classes(self, *, budget: int | None = None) -> list[Name]:
        self._complete(Purpose.EVERYTHING)
        return super().unsatisfiable_classes(budget=budget)

    def types(self, individual: Name, *, direct: bool = False) -> frozenset[Name]:
        self._complete(Purpose.EVERYTHING)
        return super().types(individual, direct=direct)

    def individual(self, iri: Name) -> Individual | None:
        # A mistyped name must not cost a whole load.
        self._complete(Purpose.NEW_TERMS)
        if iri in self._holdings.directory.by_name or iri in self._reasoner.graph.store.nodes:
            self._complete(Purpose.EVERYTHING)
        return super().individual(iri)

    def terms(
        self, text: str = "", *, kind: TermKind | None = None, language: str | None = None, limit: int = 20
    ) -> list[Entry]:
        self._complete(*THESAURUS_GOALS)
        return super().terms(text, kind=kind, language=language, limit=limit)

    def _complete(self, *goals: Goal, forced: bool = False) -> None:
        try:
            self._holdings.complete(goals, forced=forced)
        except ConflictError as error:
            raise self._inconsistent("the live publications are inconsistent", error) from None

    def _assertions(self, id: str, document: Document) -> list[Assertion]:
        return read_assertions(document.triples, self._ontology.signature, id)
