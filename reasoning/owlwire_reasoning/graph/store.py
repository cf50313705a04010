"""Where the facts are kept, by individual and by predicate, with a journal that can undo any change to them."""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from dataclasses import dataclass
from functools import partial
from itertools import count
from math import inf
from operator import attrgetter
from typing import Any, TypeVar

from ..clauses.shapes import DATA, INDIVIDUAL, Concept, Predicate, Role
from ..errors import TooHardError
from ..owl.terms import Literal, Term
from .facts import Choice, Derivation, Fact, Goal, Node, Premises, Reason, Source, excluding, including, level_of

K = TypeVar("K")
V = TypeVar("V")

UNNAMED_ROOT, CHILD = 1 << 48, 1 << 49
"""Their ages start from these, so that a merge keeps names over other roots, and roots over tree nodes."""

_name, _names = attrgetter("subject.term"), attrgetter("subject.term", "object.term")


@dataclass(slots=True)
class Mark:
    """A point in the present transaction."""

    steps: int
    changed: int
    regrouped: int


START = Mark(0, 0, 0)


class Store:
    """All in memory. `paging` has one that keeps its facts on disk."""

    def __init__(self) -> None:
        self._nodes: dict[Term, Node] = {}
        self.nodes: Mapping[Term, Node] = self._nodes
        self.fresh: deque[Fact] = deque()
        """Facts whose triggers are yet to fire."""
        self.changed: list[Fact] = []
        """Facts added, withdrawn or made certain since the last commit."""
        self.regrouped: list[Node] = []
        """Nodes merged or parted since the last commit."""
        self.journal: list[Fact | Callable[[], object]] = []
        """How to undo each step since the last commit. A bare fact was added."""
        self.concluded: Callable[[Fact], Iterable[Derivation]] | None = None
        """While there are rules, the ways in which they give a fact."""
        self.ceiling = inf
        """How long the journal may grow before the budget is spent."""
        self._spent = 0.0
        self._extents: defaultdict[Predicate, dict[Fact, None]] = defaultdict(dict)
        self._ages = count(1)
        self._maybe_unused: list[Node] = []
        self._new_fact: Callable[[Predicate, Node, Node | None, Premises, Reason], Fact] = Fact

    def extent(self, predicate: Predicate) -> Collection[Fact]:
        """The facts stated with this very predicate, or with an instance of it."""
        return self._extents.get(predicate.family, ())

    @property
    def predicates(self) -> Collection[Predicate]:
        """Those that have facts."""
        return self._extents.keys()

    @property
    def size(self) -> int:
        return sum(map(len, self._extents.values()))

    def sort_out(self, predicate: Predicate, unusual: Set[Node]) -> tuple[Iterable[tuple[Term, ...]], list[Fact]]:
        """A predicate's facts about named nodes: the bare terms of the certain ones about usual nodes, and the rest."""
        plain: list[Any] = []
        rest: list[Fact] = []
        for fact in self.extent(predicate):
            subject, object = fact.subject, fact.object or fact.subject
            if subject.term is not None and object.term is not None:
                (rest if fact.level or subject in unusual or object in unusual else plain).append(fact)
        if isinstance(predicate, Role):
            return map(_names, plain), rest
        return ((_name(f), *f.predicate.tags) for f in plain) if predicate.arity else zip(map(_name, plain)), rest

    def node(self, term: Term) -> Node:
        node = self._nodes.get(term)
        if node is None:
            sort = DATA if isinstance(term, Literal) else INDIVIDUAL
            node = self._nodes[term] = Node(term, sort, next(self._ages))
            self._maybe_unused.append(node)
        return node

    def unnamed_node(self, sort: int, parent: Node | None) -> Node:
        return Node(None, sort, (CHILD if parent else UNNAMED_ROOT) + next(self._ages), parent)

    def label(self, concept: Concept, node: Node, premises: Premises, reason: Reason) -> Fact:
        fact = node.labels.get(concept)
        if fact is None:
            fact = node.labels[concept] = self._new_fact(concept, node, None, premises, reason)
            self._enter(fact)
        elif fact.level and not level_of(premises):
            self._make_certain(fact, premises, reason)
        return fact

    def edge(self, role: Role, subject: Node, object: Node, premises: Premises, reason: Reason) -> Fact:
        if role.family is not role:
            role, subject, object = role.family, object, subject
        outgoing = subject.edges.get(role)
        if outgoing is None:
            outgoing = subject.edges[role] = {}
        fact = outgoing.get(object)
        if fact is None:
            fact = outgoing[object] = self._new_fact(role, subject, object, premises, reason)
            incoming = object.edges.get(role.inverse)
            if incoming is None:
                object.edges[role.inverse] = {subject: fact}
            elif incoming is not outgoing:
                incoming[subject] = fact
            self._enter(fact)
        elif fact.level and not level_of(premises):
            self._make_certain(fact, premises, reason)
        return fact

    def add(self, goal: Goal, premises: Premises, reason: Reason) -> Fact:
        predicate, subject, object = goal
        if isinstance(predicate, Concept):
            return self.label(predicate, subject, premises, reason)
        assert object is not None
        return self.edge(predicate, subject, object, premises, reason)

    def state(self, facts: Collection[Fact], source: Source) -> None:
        """Record that `source` asserts these facts, each just added with no premises."""
        alone = (source,)
        for fact in facts:
            if fact.premises or fact.reason:
                self.support(fact, (), None)
            fact.sources = including(fact.sources, source) if fact.sources else alone
        self.journal.append(partial(_forget_source, facts, source))

    def unstate(self, facts: Collection[Fact], source: Source) -> list[Fact]:
        """Record that `source` no longer asserts these facts, and return those that nothing asserts now."""
        self.journal.append(partial(_recall_source, facts, source))
        return _forget_source(facts, source)

    def support(self, fact: Fact, premises: Premises, reason: Reason, level: int | None = None) -> None:
        """Rest a fact on other premises."""
        assert fact.premises is not None
        self.journal.append(partial(self._rest, fact, fact.premises, fact.reason, fact.level))
        self._rest(fact, premises, reason, fact.level if level is None else level)

    def remove(self, fact: Fact) -> None:
        assert fact.premises is not None
        self.journal.append(partial(self._relink, fact, fact.premises))
        self.changed.append(fact)
        self._unlink(fact)

    def assign(self, target: object, attribute: str, value: object) -> None:
        self.journal.append(partial(setattr, target, attribute, getattr(target, attribute)))
        setattr(target, attribute, value)

    def insert(self, table: dict[K, V], key: K, value: V) -> None:
        self.journal.append(partial(table.pop, key))
        table[key] = value

    def delete(self, table: dict[K, V], key: K) -> None:
        self.journal.append(partial(table.__setitem__, key, table.pop(key)))

    def check_budget(self, coming: int = 0) -> None:
        if len(self.journal) + coming > self.ceiling:
            raise TooHardError("reasoning did not finish within its budget")

    def spend(self, steps: float) -> None:
        """Charge for work that adds nothing to the journal."""
        self.ceiling -= steps
        self._spent += steps
        self.check_budget()

    @property
    def effort(self) -> float:
        """All the steps ever taken, those rolled back too."""
        return self._spent + len(self.journal)

    def mark(self) -> Mark:
        return Mark(len(self.journal), len(self.changed), len(self.regrouped))

    def roll_back(self, mark: Mark) -> None:
        journal = self.journal
        self._spent += len(journal) - mark.steps
        del self.changed[mark.changed :], self.regrouped[mark.regrouped :]
        while len(journal) > mark.steps:
            step = journal.pop()
            if isinstance(step, Fact):
                self._unlink(step)
            else:
                step()
        self.fresh.clear()
        if not journal:
            self.commit()

    def commit(self) -> None:
        self._spent += len(self.journal)
        for node in self._maybe_unused:
            if not (node.labels or node.edges):
                self._drop(node)
        self._maybe_unused.clear()
        self.journal.clear()
        self.changed.clear()
        self.regrouped.clear()

    def dissolve(self) -> None:
        """Break the cycles of a graph that is done with. A host that has frozen its heap would never collect them."""
        for extent in self._extents.values():
            for fact in extent:
                fact.dependents, fact.sources, fact.premises = (), (), None
                node = fact.subject
                node.labels, node.edges, node.children, node.merge, node.aliases = {}, {}, None, None, None
                node.synonyms = None
                if fact.object:
                    fact.object.edges = {}
        self._extents.clear()
        self._nodes.clear()
        self.fresh.clear()
        self.commit()

    def _drop(self, node: Node) -> None:
        if node.term is not None and self._nodes.get(node.term) is node:
            del self._nodes[node.term]

    def _enter(self, fact: Fact) -> None:
        self._extents[fact.predicate.family][fact] = None
        self.journal.append(fact)
        self.changed.append(fact)
        self.fresh.append(fact)

    def _make_certain(self, fact: Fact, premises: Premises, reason: Reason) -> None:
        """Trade a support that rests on choices for a certain one, and pass the certainty on."""
        self.support(fact, premises, reason, level=0)
        raised = [fact]
        for certain in raised:
            for dependent in list(certain.dependents):
                assert dependent.premises is not None
                if dependent.level and not level_of(dependent.premises) and not isinstance(dependent.reason, Choice):
                    self.assign(dependent, "level", 0)
                    raised.append(dependent)
        self.changed += raised
        self.fresh += raised

    def _unlink(self, fact: Fact) -> None:
        predicate, subject, object = fact.predicate, fact.subject, fact.object
        if isinstance(predicate, Concept):
            del subject.labels[predicate]
        else:
            assert object is not None
            _cut(subject, predicate, object)
            if subject is not object or predicate is not predicate.inverse:
                _cut(object, predicate.inverse, subject)
            if not object.edges:
                self._maybe_unused.append(object)
        if not subject.labels:
            self._maybe_unused.append(subject)
        self._delist(fact)

    def _delist(self, fact: Fact) -> None:
        extent = self._extents[fact.predicate.family]
        del extent[fact]
        if not extent:
            del self._extents[fact.predicate.family]
        for premise in fact.premises or ():
            # A premise that went first can come back only after this fact has.
            if premise.premises is not None:
                premise.dependents = excluding(premise.dependents, fact)
        fact.premises = None

    def _relink(self, fact: Fact, premises: Premises) -> None:
        predicate, subject, object = fact.predicate, fact.subject, fact.object
        self._relist(fact)
        self._rest(fact, premises, fact.reason, fact.level)
        if isinstance(predicate, Concept):
            subject.labels[predicate] = fact
        else:
            assert object is not None
            subject.edges.setdefault(predicate, {})[object] = fact
            if subject is not object or predicate is not predicate.inverse:
                object.edges.setdefault(predicate.inverse, {})[subject] = fact

    def _relist(self, fact: Fact) -> None:
        self._extents[fact.predicate.family][fact] = None

    def _rest(self, fact: Fact, premises: Premises, reason: Reason, level: int) -> None:
        for premise in fact.premises or ():
            premise.dependents = excluding(premise.dependents, fact)
        for premise in premises:
            premise.dependents = including(premise.dependents, fact)
        fact.premises, fact.reason, fact.level = premises, reason, level


class Budget:
    """Steps that several searches share."""

    def __init__(self, store: Store, steps: float) -> None:
        self._store = store
        self._end = store.effort + steps

    @property
    def left(self) -> float:
        return self._end - self._store.effort


def _cut(node: Node, role: Role, other: Node) -> None:
    neighbours = node.edges[role]
    del neighbours[other]
    if not neighbours:
        del node.edges[role]


def _forget_source(facts: Collection[Fact], source: Source) -> list[Fact]:
    orphans = []
    for fact in facts:
        fact.sources = excluding(fact.sources, source)
        if not fact.sources:
            orphans.append(fact)
    return orphans


def _recall_source(facts: Collection[Fact], source: Source) -> None:
    for fact in facts:
        fact.sources = including(fact.sources, source)
