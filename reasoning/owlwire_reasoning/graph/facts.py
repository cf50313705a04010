"""Nodes and facts, and the support that each fact rests on.

Supports are well-founded: following premises always ends at assertions and choices. A fact's `level` is at least that
of each of its premises, and level 0 means certain: it rests on no choice.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from ..clauses.shapes import Clause, Concept, Demand, Predicate, Role
from ..owl.axioms import Axiom
from ..owl.terms import Term

T = TypeVar("T")
Bag: TypeAlias = tuple[T, ...] | dict[T, None]
"""A small set as a tuple, which is a quarter of the size, and a large one as a dict, which a hub needs."""


def including(bag: Bag[T], item: T) -> Bag[T]:
    if isinstance(bag, dict):
        bag[item] = None
        return bag
    if item in bag:
        return bag
    return (*bag, item) if len(bag) < 8 else dict.fromkeys((*bag, item))


def excluding(bag: Bag[T], item: T) -> Bag[T]:
    if isinstance(bag, dict):
        bag.pop(item, None)
        return bag or ()
    if len(bag) == 1 and bag[0] is item:
        return ()
    return tuple([other for other in bag if other is not item])


class Node:
    """An individual or a data value. Roots have no parent; the others stand in trees below them."""

    __slots__ = (
        "age",
        "aliases",
        "children",
        "edges",
        "labels",
        "live",
        "merge",
        "open",
        "parent",
        "signature",
        "sort",
        "synonyms",
        "term",
    )

    def __init__(self, term: Term | None, sort: int, age: int, parent: Node | None = None) -> None:
        self.term = term
        self.sort = sort
        self.age = age
        """Of two equal nodes, the one with the higher number merges into the other."""
        self.parent = parent
        self.labels: dict[Concept, Fact] = {}
        self.edges: dict[Role, dict[Node, Fact]] = {}
        """Each edge is listed at both ends, under its role as seen from there."""
        self.children: dict[Node, Demand] | None = None
        self.merge: Fact | None = None
        """The equality by which this node is merged into an older one."""
        self.aliases: dict[Node, None] | None = None
        """The nodes merged straight into this one."""
        self.synonyms: dict[Node, None] | None = None
        """Those of them that have names. A nominal can have any number of others."""
        self.live = True
        """Part of the model: not merged, and not below a node that is merged or blocked."""
        self.open = parent is None
        """Live and not blocked, so its children are part of the model too."""
        self.signature: Hashable = None

    def __repr__(self) -> str:
        return str(self.term or f"#{self.age}")

    def edge(self, role: Role, other: Node) -> Fact | None:
        """The surest edge to `other` that implies the role."""
        best = None
        for subrole in role.subroles:
            neighbours = self.edges.get(subrole)
            if neighbours and (fact := neighbours.get(other)) and (best is None or fact.level < best.level):
                best = fact
        return best

    def neighbours(self, role: Role) -> Iterator[tuple[Node, Fact]]:
        """Newest first within each sub-role: publications expire oldest first."""
        for subrole in role.subroles:
            if neighbours := self.edges.get(subrole):
                yield from reversed(neighbours.items())

    def facts(self) -> list[Fact]:
        return [*self.labels.values(), *(fact for others in self.edges.values() for fact in others.values())]

    def representative(self, *, certain: bool = False) -> Node:
        """The node at the end of this one's merges, or of those that rest on no choice."""
        node = self
        while (merge := node.merge) and not (certain and merge.level):
            node = merge.other(node)
        return node


@dataclass(eq=False, frozen=True, slots=True)
class Choice:
    """The reason for a fact that was picked among alternatives, or assumed in a test."""

    clause: Clause | None


@dataclass(eq=False, frozen=True, slots=True)
class Lemma:
    """The reason for a fact that was learnt from a clash: a nogood, or a proof by cases."""

    axioms: tuple[Axiom, ...]


class Conclusion(ABC):
    """The reason for a fact that a rule drew from entailed facts. No clause derives it again if it is withdrawn."""

    __slots__ = ()

    @property
    @abstractmethod
    def axioms(self) -> tuple[Axiom, ...]: ...


Reason: TypeAlias = Clause | Choice | Lemma | Conclusion | None
Premises: TypeAlias = tuple["Fact", ...]
Derivation: TypeAlias = tuple[Premises, Reason]
Goal: TypeAlias = tuple[Predicate, Node, Node | None]
"""A fact that may or may not hold."""


class Fact:
    """A label, whose `object` is None, or an edge. `premises` is None once the fact is withdrawn."""

    __slots__ = ("dependents", "level", "object", "predicate", "premises", "reason", "sources", "subject")

    def __init__(
        self, predicate: Predicate, subject: Node, object: Node | None, premises: Premises, reason: Reason
    ) -> None:
        self.predicate = predicate
        self.subject = subject
        self.object = object
        self.level = 0
        self.premises: Premises | None = premises
        self.reason = reason
        self.dependents: Bag[Fact] = ()
        self.sources: Bag[Source] = ()
        """Whatever asserts this fact."""
        for premise in premises:
            premise.dependents = including(premise.dependents, self) if premise.dependents else (self,)
            if premise.level > self.level:
                self.level = premise.level

    def __repr__(self) -> str:
        return f"{self.predicate}({self.subject}{f', {self.object}' if self.object else ''})"

    def other(self, node: Node) -> Node:
        """The far end of an edge."""
        assert self.object is not None
        return self.object if node is self.subject else self.subject


@dataclass(eq=False, slots=True)
class Source:
    """The asserted facts of one publication. Those of the ontology and of nominals have no id."""

    id: str | None = None
    facts: Collection[Fact] = ()
    number: int = 0
    """By which a store on disk knows it."""


@dataclass(frozen=True, slots=True)
class Clash:
    """Facts that cannot all hold."""

    premises: Premises
    reason: Reason


def level_of(premises: Iterable[Fact]) -> int:
    level = 0
    for premise in premises:
        if premise.level > level:
            level = premise.level
    return level


def find(goal: Goal) -> Fact | None:
    predicate, subject, object = goal
    if isinstance(predicate, Concept):
        return subject.labels.get(predicate)
    assert object is not None
    return subject.edge(predicate, object)


def axioms_of(reason: Reason) -> tuple[Axiom, ...]:
    if isinstance(reason, Lemma | Conclusion):
        return reason.axioms
    return (reason.axiom,) if isinstance(reason, Clause) and reason.axiom else ()
