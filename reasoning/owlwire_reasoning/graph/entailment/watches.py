"""How the rows of a query's predicate are read off the graph.

Rows are in terms of names, and the graph in terms of nodes: a fact about a node is a row for each name merged into it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from operator import itemgetter

from ...clauses.compile import compile_question
from ...clauses.program import Definition, Program
from ...clauses.shapes import DATA, Concept, Predicate, Role
from ...owl.expressions import ClassExpression
from ...owl.terms import SAME_AS, Term
from ...query.model import Link
from ..completion import CompletionGraph
from ..facts import Fact, Goal, Node, find

Row = tuple[Term, ...]

_swapped = itemgetter(1, 0)


def names_of(node: Node) -> Sequence[Term]:
    if not node.synonyms:
        return () if node.term is None else (node.term,)
    named = [node]
    for each in named:
        named += each.synonyms or ()
    return [each.term for each in named if each.term is not None]


class Watch(ABC):
    definition: Definition | None = None
    predicates: Sequence[Predicate]
    """Those whose facts give rows."""
    width: int
    """How many leading terms of a row are nodes of its goal."""

    def rows_of(self, fact: Fact) -> Iterator[Row]:
        subjects = names_of(fact.subject)
        pairs = product(subjects, names_of(fact.object)) if fact.object else zip(subjects, subjects, strict=True)
        return (row for subject, object in pairs for row in self.rows_between(fact, subject, object))

    @abstractmethod
    def rows_between(self, fact: Fact, subject: Term, object: Term) -> Iterable[Row]:
        """The rows that a fact gives for one name of each of its ends. A label has the same at both."""

    @abstractmethod
    def rows_from(self, predicate: Predicate, terms: Iterable[Row]) -> Iterable[Row]:
        """For the terms of a predicate's facts, whose ends have one name each."""

    @abstractmethod
    def rows_at(self, node: Node) -> Iterable[Row]:
        """The rows of the model that hold a name of this node."""

    @abstractmethod
    def goal(self, row: Row, nodes: Sequence[Node]) -> Goal: ...

    def level(self, row: Row, nodes: Sequence[Node]) -> int | None:
        """The level of the fact that makes a row true of these nodes, if there is one."""
        fact = find(self.goal(row, nodes))
        return fact.level if fact else None


class LabelWatch(Watch):
    width = 1

    def __init__(self, concept: Concept, definition: Definition | None = None) -> None:
        self.concept = concept
        self.definition = definition if definition and definition.uses else None
        self.predicates = (concept,)

    def rows_between(self, fact: Fact, subject: Term, object: Term) -> Iterable[Row]:
        assert isinstance(fact.predicate, Concept)
        return ((subject, *fact.predicate.tags),)

    def rows_from(self, predicate: Predicate, terms: Iterable[Row]) -> Iterable[Row]:
        return terms

    def rows_at(self, node: Node) -> Iterator[Row]:
        labels = node.representative().labels
        for concept in labels if self.concept.arity else labels.keys() & self.predicates:
            if concept.family is self.concept:
                yield from ((name, *concept.tags) for name in names_of(node))

    def goal(self, row: Row, nodes: Sequence[Node]) -> Goal:
        return self.concept.instance(row[1:]) if self.concept.arity else self.concept, nodes[0], None


class EdgeWatch(Watch):
    width = 2

    def __init__(self, role: Role) -> None:
        self.role = role
        self.predicates = tuple(dict.fromkeys(subrole.family for subrole in role.subroles))
        self._forward = {subrole for subrole in role.subroles if subrole is subrole.family}
        self._backward = {subrole.family for subrole in role.subroles if subrole is not subrole.family}

    def rows_between(self, fact: Fact, subject: Term, object: Term) -> Iterable[Row]:
        if fact.predicate not in self._backward:
            return ((subject, object),)
        return ((subject, object), (object, subject)) if fact.predicate in self._forward else ((object, subject),)

    def rows_from(self, predicate: Predicate, terms: Iterable[Row]) -> Iterable[Row]:
        if predicate not in self._backward:
            return terms
        if predicate not in self._forward:
            return map(_swapped, terms)
        return (row for pair in terms for row in (pair, _swapped(pair)))

    def rows_at(self, node: Node) -> Iterator[Row]:
        names, representative = names_of(node), node.representative()
        for other, _ in representative.neighbours(self.role):
            yield from product(names, names_of(other))
        for other, _ in representative.neighbours(self.role.inverse):
            yield from product(names_of(other), names)

    def goal(self, row: Row, nodes: Sequence[Node]) -> Goal:
        return self.role, nodes[0], nodes[1]


class SameWatch(Watch):
    width = 2

    def __init__(self, program: Program) -> None:
        self._same = program.same
        self.predicates = (program.mentioned,)

    def rows_between(self, fact: Fact, subject: Term, object: Term) -> Iterable[Row]:
        return _both_ways((subject,), names_of(fact.subject.representative()))

    def rows_from(self, predicate: Predicate, terms: Iterable[Row]) -> Iterable[Row]:
        return ((name, name) for (name,) in terms)

    def rows_at(self, node: Node) -> Iterable[Row]:
        return _both_ways(names_of(node), names_of(node.representative()))

    def goal(self, row: Row, nodes: Sequence[Node]) -> Goal:
        return self._same, nodes[0], nodes[1]

    def level(self, row: Row, nodes: Sequence[Node]) -> int | None:
        return 0 if nodes[0] is nodes[1] else super().level(row, nodes)


Claim = tuple[Watch, Row]


def watch_for(program: Program, predicate: ClassExpression | Link) -> Watch:
    if not isinstance(predicate, Link):
        return LabelWatch(*compile_question(program, predicate))
    return SameWatch(program) if predicate.property == SAME_AS else EdgeWatch(program.roles.role(predicate.property))


def _both_ways(names: Sequence[Term], aliases: Sequence[Term]) -> Iterable[Row]:
    return chain(product(names, aliases), product(aliases, names))


def anchors(graph: CompletionGraph, watch: Watch, row: Row) -> list[Node]:
    """The nodes that hold all that is certain of the row's names."""
    return [graph.store.nodes[term].representative(certain=True) for term in row[: watch.width]]


def verdict(graph: CompletionGraph, watch: Watch, row: Row) -> bool | None:
    """True if the row is certain, False if it is not even in the model, and None if it takes a test."""
    nodes, merged = [], False
    for term in row[: watch.width]:
        node = graph.store.nodes.get(term)
        if node is None or (node.sort != DATA and graph.program.mentioned not in node.labels):
            return False
        nodes.append(node)
        merged = merged or node.merge is not None
    if not merged:
        level = watch.level(row, nodes)
        return False if level is None else None if level else True
    if watch.level(row, anchors(graph, watch, row)) == 0:
        return True
    return False if watch.level(row, [node.representative() for node in nodes]) is None else None


def proves(graph: CompletionGraph, watch: Watch, row: Row, budget: float) -> bool:
    """Whether the row is entailed. If so it is certain afterwards, and if not it is out of the model."""
    if verdict(graph, watch, row) is None:
        graph.deny(watch.goal(row, anchors(graph, watch, row)), budget)
    return bool(verdict(graph, watch, row))
