"""The face of the reasoner."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import Any

from . import collector
from .answering.answers import Answering
from .errors import InconsistentError, ParseError, TooManyRowsError, UnsupportedError
from .explain.conflicts import minimal_conflict, older_publications
from .explain.displacement import displaced, displaced_by_conclusions
from .explain.justifications import justify
from .graph.store import Budget
from .owl.assertions import read_assertions
from .owl.axioms import Axiom, Inference
from .owl.datatypes.literals import canonical
from .owl.ontology import Ontology
from .owl.render import printable, render
from .owl.terms import STANDARD_PREFIXES, Literal, Name, Term, Triple, Variable
from .paging.cache import Cache, Paging
from .query import templates
from .query.model import Atom, Query, Row
from .questions import Questions
from .reasoner import ConflictError, Reasoner
from .results import (
    Answers,
    Assertion,
    Entry,
    Explanation,
    Individual,
    Justification,
    MatchKind,
    Rule,
    Step,
    Subscription,
    TermKind,
    Update,
)
from .rules import definitions
from .rules.definitions import Reading
from .services import consequence, taxonomy
from .services.description import describe, portray
from .services.logic import logic_of
from .services.thesaurus import Thesaurus
from .subscriptions import Subscriptions
from .syntax.rdf import Document, parse_rdf

DEFAULT_BUDGET = 1_000_000
_BULK = 500
_REFUSAL = "the knowledge base would be inconsistent"
_SUSPENSION = "its conclusion would make the knowledge base inconsistent"


class KnowledgeBase:
    """An ontology, the live publications, and the standing queries over them. It is not thread-safe.

    `budget` is the number of reasoning steps that one change or one query may take beyond what its size calls for, and
    None lifts it. `match_cap` is the most sets of publications reported for one answer. With `strict`, an axiom
    outside OWL 2 DL is refused rather than set aside with a warning. With a `cache`, the facts are on disk.
    """

    def __init__(
        self,
        ontology: Ontology,
        *,
        strict: bool = False,
        budget: int | None = DEFAULT_BUDGET,
        match_cap: int = 16,
        cache: Cache | None = None,
    ) -> None:
        self.prefixes: Mapping[str, str] = MappingProxyType({**STANDARD_PREFIXES, **ontology.prefixes})
        self._ontology = ontology
        try:
            self._paging = paging = Paging(cache, ontology, budget) if cache else None
            answering = paging.answering if paging else Answering(Reasoner(ontology.axioms, ontology.signature, budget))
        except ConflictError as error:
            raise self._inconsistent("the ontology is inconsistent", error) from None
        self._answering, self._reasoner = answering, answering.reasoner
        self.resumed: Mapping[str, bytes] = paging.stamps if paging else {}
        """The publications that it began with because its cache had them, each with its stamp."""
        set_aside = self._set_aside()
        if strict and set_aside:
            self.close()
            raise UnsupportedError("; ".join(set_aside))
        self.warnings = (*ontology.warnings, *(f"set aside because {group}" for group in set_aside))
        self._subscriptions = Subscriptions(self._answering, match_cap, partial(self._inconsistent, _SUSPENSION))
        self._change = self._subscriptions.apply
        """Where `apply` takes what it has read. A fragment sifts it first."""
        self._questions = Questions(self._reasoner, self.prefixes, self._subscriptions.rulebook.derived)
        self._thesaurus = Thesaurus(self._reasoner, ontology.annotations, is_frugal=bool(cache))

    def publish(
        self,
        id: str,
        data: Document | str | bytes,
        media_type: str | None = None,
        *,
        displace: Callable[[str], Any] | None = None,
    ) -> Update:
        """Add a publication, or replace the one with this id.

        With `displace`, publications that it contradicts are retracted in the same change. `displace` gives the sort
        key of a live publication's id, lowest to go first, or None if that publication must stay.
        """
        if len(data.triples if isinstance(data, Document) else data) < _BULK:
            return self._publish(id, data, media_type, displace)
        with collector.paused():
            return self._publish(id, data, media_type, displace)

    def retract(self, id: str) -> Update:
        """Remove a publication, if it is live. This never fails."""
        return self.apply(retract=[id])

    def apply(
        self,
        publish: Mapping[str, Document] | None = None,
        retract: Iterable[str] = (),
        *,
        rules: Mapping[str, Rule | None] | None = None,
        forced: bool = False,
    ) -> Update:
        """Publish, retract, and set or remove rules, as one atomic change.

        `forced` lifts the budget and the constraints, as repeating or undoing an accepted change calls for.
        """
        readings = {id: self._read_rule(id, rule) if rule else None for id, rule in rules.items()} if rules else None
        assertions = {}
        for id, document in publish.items() if publish else ():
            assertions[id] = read_assertions(document.triples, self._ontology.signature, id)
        try:
            return self._change(assertions, list(retract), readings, forced)
        except ConflictError as error:
            raise self._inconsistent(_REFUSAL, error, assertions) from None

    def violations(self, constraint: str) -> Answers:
        """The present answers of a constraint. It refuses new ones only, and a retraction can add some."""
        rulebook = self._subscriptions.rulebook
        return Answers(rulebook.readings[constraint].body.variables, rulebook.violations(constraint))

    def subscribe(self, query: str, *, match: MatchKind = "answers", max_rows: int | None = None) -> Subscription:
        """Keep the answers of a SELECT, or the members of a class expression, current.

        Each later Update holds its delta, if it has one. `max_rows` bounds the rows that it starts with.
        """
        if match not in ("answers", "publications"):
            raise ValueError(f"match is 'answers' or 'publications', not {match!r}")
        return self._subscriptions.add(self._questions.read(query), match, max_rows)

    def unsubscribe(self, subscription: Subscription) -> None:
        self._subscriptions.remove(subscription)

    def query(self, text: str, /, *, max_rows: int | None = None) -> Answers:
        """Answer a query of any form, or a class expression, once."""
        query = self._questions.read(text, standing=False)
        rows = query.arrange(self._answering.evaluate(query))
        if max_rows is not None and len(rows) > max_rows:
            raise TooManyRowsError(max_rows)
        warnings = tuple(self._questions.warnings(query))
        if query.form in ("select", "ask"):
            return Answers(query.shown, rows, query.form, warnings)
        triples: dict[Row, None] = {}
        for triple in self._triples(query, rows):
            triples[triple] = None
            if max_rows is not None and len(triples) > max_rows:
                raise TooManyRowsError(max_rows)
        return Answers(("subject", "predicate", "object"), list(triples), query.form, warnings)

    def lint(self, query: str) -> list[str]:
        """A warning for each term of a query that neither the ontology nor the data has, with the nearest that is."""
        return self._questions.warnings(self._questions.read(query, standing=False))

    def explain(self, query: str, answer: Mapping[str, Term], *, limit: int = 16) -> Explanation:
        """The minimal justifications of an answer, which gives a term for each selected variable that is bound."""
        parsed = self._questions.read(query, standing=False)
        if parsed.form not in ("select", "ask"):
            raise UnsupportedError(f"{parsed.form.upper()} has no answer to explain: use SELECT")
        bound = set(parsed.shown).intersection(parsed.pattern.certain if parsed.pattern else parsed.shown)
        if strays := set(answer).difference(parsed.shown):
            selected = " ".join(f"?{each}" for each in parsed.shown) or "no variable"
            raise UnsupportedError(f"the answer gives ?{printable(min(strays))}, but the query selects {selected}")
        if missing := bound.difference(answer):
            raise UnsupportedError(f"the answer gives no term for ?{min(missing)}")
        terms = map(answer.get, parsed.shown)
        row = tuple(canonical(term) if isinstance(term, Literal) else term for term in terms)
        found, publications, exhaustive = justify(self._answering, parsed, row, limit)
        justifications = [
            Justification(
                tuple(self._render(axiom) for axiom in axioms if axiom not in publications),
                tuple(Assertion(self._render(axiom), publications[axiom]) for axiom in axioms if axiom in publications),
                tuple(self._step(axiom) for axiom in axioms if isinstance(axiom, Inference)),
            )
            for axioms in sorted(found, key=len)
        ]
        return Explanation(justifications, not exhaustive)

    def entails(self, conclusion: Ontology) -> bool:
        """Whether every axiom of the conclusion follows from the ontology and the live publications."""
        return consequence.entails(self._reasoner, conclusion)

    def subsumes(self, general: str, specific: str) -> bool:
        """Whether whatever is in one class expression must be in the more general one."""
        return taxonomy.subsumes(self._reasoner, *map(self._questions.expression, (general, specific)))

    def members(self, expression: str, publication: str) -> list[Name]:
        """The individuals that a live publication mentions and that are entailed to be in a class expression."""
        facts, mention = self._reasoner.publications[publication].source.facts, self._reasoner.program.mentioned
        rows = self._answering.evaluate(
            Query(("x",), (Atom(self._questions.expression(expression), (Variable("x"),)),))
        )
        return sorted(str(f.subject.term) for f in facts if f.predicate is mention and (f.subject.term,) in rows)

    def classify(self) -> dict[Name, frozenset[Name]]:
        """All the named superclasses of each class of the ontology. An unsatisfiable one is under `owl:Nothing`."""
        return taxonomy.classify(self._reasoner, self._ontology.signature.classes)

    def unsatisfiable_classes(self, *, budget: int | None = None) -> list[Name]:
        """The classes that can have no member. `budget` is for them all, and None sets none."""
        steps = float("inf") if budget is None else budget
        return taxonomy.unsatisfiable(self._reasoner, self._ontology.signature.classes, steps)

    def types(self, individual: Name, *, direct: bool = False) -> frozenset[Name]:
        """The named classes that an individual is entailed to be in, or only the most specific ones."""
        types = taxonomy.realise(self._reasoner, individual)
        return taxonomy.most_specific(types, taxonomy.classify(self._reasoner, types)) if direct else types

    def individual(self, iri: Name) -> Individual | None:
        """All that is entailed about it, or None if nothing mentions it."""
        return portray(self._reasoner, iri)

    def terms(
        self, text: str = "", *, kind: TermKind | None = None, language: str | None = None, limit: int = 20
    ) -> list[Entry]:
        """The terms whose label, synonym or IRI fits the text, best first. `language` passes over labels in others."""
        return self._thesaurus.find(text, kind, language, limit)

    @property
    def logic(self) -> str:
        """The description logic of the ontology, such as `SHOIN(D)`."""
        return logic_of(self._ontology.axioms, self._ontology.signature)

    def save(self, stamps: Mapping[str, bytes] | None = None) -> bool:
        """Let the next knowledge base on this cache begin with the present publications, and say whether it can.

        It cannot if the cache is temporary, or while a retraction that was too hard is unfinished. Rules and
        subscriptions are not saved. A stamp is anything by which you can tell later that a publication is the same.
        """
        return bool(self._paging and self._paging.save(stamps or {}))

    def close(self) -> None:
        """Release the cache, if there is one, as it was last saved."""
        if self._paging:
            self._paging.close()

    def _publish(
        self, id: str, data: Document | str | bytes, media_type: str | None, displace: Callable[[str], Any] | None
    ) -> Update:
        document = data if isinstance(data, Document) else parse_rdf(data, media_type, prefixes=self.prefixes)
        assertions = read_assertions(document.triples, self._ontology.signature, id)
        try:
            try:
                return self._subscriptions.apply({id: assertions}, (), None, forced=False)
            except ConflictError:
                if displace is None:
                    raise
            leaving = displaced(self._answering, id, assertions, displace)
            if self._subscriptions.rulebook.fixpoint:
                clash = partial(self._subscriptions.rulebook.try_out, {id: assertions})
                leaving = displaced_by_conclusions(clash, id, leaving, displace)
            return replace(self._subscriptions.apply({id: assertions}, leaving, None, False), retracted=tuple(leaving))
        except ConflictError as error:
            raise self._inconsistent(_REFUSAL, error, [id]) from None

    def _read_rule(self, id: str, rule: Rule) -> Reading:
        if rule.kind not in ("derive", "constraint"):
            raise ValueError(f"a rule's kind is 'derive' or 'constraint', not {rule.kind!r}")
        try:
            query = self._questions.read(rule.query, form="construct" if rule.kind == "derive" else "select")
            return definitions.read(id, rule, query, self._ontology.signature)
        except (ParseError, UnsupportedError) as error:
            error.args = (f"the rule {printable(id)}: {error}",)
            raise

    def _triples(self, query: Query, rows: list[Row]) -> Iterable[Triple]:
        reasoner = self._reasoner
        if query.form == "construct":
            return templates.construct(query, rows)
        names = templates.described(query, rows)
        budget = Budget(reasoner.graph.store, reasoner.allowance(len(names)))
        return (triple for name in names for triple in describe(reasoner, name, budget))

    def _render(self, axiom: Axiom) -> str:
        return render(axiom, self.prefixes)

    def _step(self, firing: Inference) -> Step:
        premises, conclusions = (tuple(map(self._render, side)) for side in (firing.body, firing.head))
        return Step(self._render(firing), firing.rule, premises, conclusions, firing.is_monotone)

    def _set_aside(self) -> list[str]:
        groups: dict[str, list[str]] = {}
        for axiom, why in self._reasoner.set_aside:
            groups.setdefault(why, []).append(self._render(axiom))
        return [f"{why}: {'; '.join(axioms)}" for why, axioms in groups.items()]

    def _inconsistent(self, what: str, error: ConflictError, newcomers: Iterable[str] = ()) -> InconsistentError:
        conflict = minimal_conflict(error.conflict, error.ontology, self._ontology.signature)
        conflicts = sorted({id for ids in older_publications(conflict, newcomers) for id in ids})
        axioms = list(map(self._render, conflict))
        rules = sorted({axiom.rule for axiom in conflict if isinstance(axiom, Inference)})
        return InconsistentError(f"{what}: {'; '.join(axioms)}", conflicts, axioms, rules)
