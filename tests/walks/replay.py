"""Playing a case on a knowledge base, and holding each step to a judge's verdicts and answers.

A judge is made from the axioms, and knows nothing of publications. It has `consistent(facts)`, `answers(facts, query)`
and `can_judge(facts, row)`. If it is not `exact`, it may wrongly say inconsistent, and give too many answers.
It may name a `walk` of its own to play the case, and a way to `open` the knowledge base.
"""

from owlwire_reasoning import KnowledgeBase, parse_ontology
from owlwire_reasoning.errors import InconsistentError

from . import cases
from .turtle import SPARQL_HEADER, document, node, ontology_document, sparql


class MismatchError(AssertionError):
    """`kind` stays the same while the case is shrunk."""

    def __init__(self, kind, detail):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


class FreshKnowledgeBase:
    """The judge that has no history: it is told all the facts at once, and only then asked."""

    exact = True

    def __init__(self, axioms):
        self.ontology = parse_ontology(ontology_document(axioms))
        self.built = {}

    def consistent(self, facts):
        if facts not in self.built:
            try:
                self.built[facts] = KnowledgeBase(self.ontology)
                if facts:
                    self.built[facts].publish("all", document(sorted(facts, key=repr)))
            except InconsistentError:
                self.built[facts] = None
        return self.built[facts] is not None

    def can_judge(self, facts, row):
        return True

    def answers(self, facts, query):
        if not self.consistent(facts):
            raise MismatchError("inconsistent when fresh", "a part of what was consistent is not")
        return set(self.built[facts].query(SPARQL_HEADER + sparql(query)).rows)


def replay(case, make_judge):
    """Raises `MismatchError` at the first step that goes wrong."""
    judge = make_judge(case.axioms)
    ontology = parse_ontology(ontology_document(case.axioms))
    if ontology.warnings:
        raise MismatchError("warning", ontology.warnings)
    try:
        kb = getattr(judge, "open", KnowledgeBase)(ontology)
    except InconsistentError:
        kb = None
    check_verdict(judge, frozenset(), kb is not None, "the ontology")
    if kb is not None:
        walk = getattr(judge, "walk", Walk)(kb, judge)
        for step in case.steps:
            walk.take(step)


def check_verdict(judge, facts, accepted, what):
    consistent = judge.consistent(facts)
    if consistent and not accepted:
        raise MismatchError("wrongly refused", f"{what} is consistent")
    if accepted and not consistent and judge.exact:
        raise MismatchError("wrongly accepted", f"{what} is inconsistent")


def facts_of(publications):
    return frozenset().union(*publications.values())


def shown(rows):
    return ", ".join(sorted(f"({' '.join(map(node, row))})" for row in rows))


class Walk:
    def __init__(self, kb, judge):
        self.kb = kb
        self.judge = judge
        self.live = {}
        self.subscriptions = {}

    def take(self, step):
        before = {id: set(subscription.answers) for id, (_, subscription) in self.subscriptions.items()}
        update = None
        match step:
            case cases.Publish(id, assertions):
                update = self.publish(id, assertions)
            case cases.Retract(id) if id in self.live:
                del self.live[id]
                update = self.kb.retract(id)
            case cases.Subscribe(id, query):
                self.subscriptions[id] = query, self.kb.subscribe(SPARQL_HEADER + sparql(query))
            case cases.Unsubscribe(id) if id in self.subscriptions:
                self.kb.unsubscribe(self.subscriptions.pop(id)[1])
        self.check_step(update, before)

    def check_step(self, update, before):
        for id in self.subscriptions:
            self.check_answers(id)
        if update is not None:
            self.check_deltas(update, before)

    def publish(self, id, assertions):
        proposed = self.live | {id: assertions}
        try:
            update = self.kb.publish(id, document(assertions))
        except InconsistentError:
            update = None
        check_verdict(self.judge, facts_of(proposed), update is not None, f"publishing {id}")
        if update is not None:
            self.live = proposed
        return update

    def check_answers(self, id):
        query, subscription = self.subscriptions[id]
        facts = facts_of(self.live)
        expected = self.judge.answers(facts, query)
        answers = set(subscription.answers)
        if wrong := {row for row in answers - expected if self.judge.can_judge(facts, row)}:
            raise MismatchError("wrong answer", f"{id} has {shown(wrong)}")
        if self.judge.exact and (missing := expected - answers):
            raise MismatchError("missing answer", f"{id} lacks {shown(missing)}")

    def check_deltas(self, update, before):
        if set(update.deltas) - {subscription for _, subscription in self.subscriptions.values()}:
            raise MismatchError("stray delta", "for a subscription that has ended")
        for id, (query, subscription) in self.subscriptions.items():
            added, removed = set(subscription.answers) - before[id], before[id] - set(subscription.answers)
            delta = update.deltas.get(subscription)
            reported = None if delta is None else (set(delta.added), set(delta.removed))
            if reported != ((added, removed) if added or removed else None):
                raise MismatchError("inexact delta", f"{id} gained [{shown(added)}], lost [{shown(removed)}]: {delta}")
            unexplained = [row for row in added | removed if not any(term in update.affected for term in row)]
            if unexplained and shows_every_individual(query):
                raise MismatchError("not affected", f"{id} changed in {shown(unexplained)}")


def shows_every_individual(query):
    constants = any(part in cases.INDIVIDUALS for part in cases.parts(query))
    return query.select == query.variables and not constants
