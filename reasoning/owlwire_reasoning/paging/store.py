"""The store of facts, with the disk behind it. The journal stays in memory, and with it all that a change touches."""

from collections.abc import Collection, Iterable, Iterator, Set
from functools import partial
from typing import Any, cast

from ..clauses.shapes import DATA, INDIVIDUAL, Predicate
from ..graph.facts import Fact, Goal, Node, Premises, Reason, Source
from ..graph.store import CHILD, UNNAMED_ROOT, Store
from ..owl.terms import Literal, Term
from .database import Database
from .facts import Facts, number_of
from .ghosts import PagedFact, PagedNode
from .nodes import Nodes
from .statements import Stated, Statements

_WORTH_WRITING = 256


class PagedStore(Store):
    nodes: Nodes

    def __init__(self, database: Database, room: int) -> None:
        """`room` is for about that many facts."""
        super().__init__()
        self.nodes = Nodes(database, room)
        self.facts = self.nodes.facts
        self._database = database
        self._statements = Statements(database)
        self._new_fact = self.facts.create

    def write_all(self) -> tuple[Any, ...]:
        """Between changes, bring the disk up to date. Returns what `resume` needs beside it."""
        nodes, facts = self.nodes, self.facts
        nodes.write_all()
        facts.write()
        signatures = [(node, node.signature) for node in nodes.known.values() if node.signature is not None]
        counters = self._ages, facts.numbers, self._statements.numbers, nodes.named
        return signatures, facts.predicates, facts.reasons, counters

    def resume(self, state: tuple[Any, ...]) -> None:
        nodes, facts = self.nodes, self.facts
        signatures, facts.predicates, facts.reasons, counters = state
        self._ages, facts.numbers, self._statements.numbers, nodes.named = counters
        for node, signature in signatures:
            node.signature = signature

    def extent(self, predicate: Predicate) -> Collection[Fact]:
        return _Extent(self.facts, predicate.family)

    @property
    def predicates(self) -> Collection[Predicate]:
        return self.facts.predicates.holders.keys()

    @property
    def size(self) -> int:
        return sum(self.facts.predicates.holders.values())

    def sort_out(self, predicate: Predicate, unusual: Set[Node]) -> tuple[Iterable[tuple[Term, ...]], list[Fact]]:
        self.nodes.write_newborn()
        return self.facts.sort_out(predicate, unusual)

    def node(self, term: Term) -> Node:
        node: Node | None = self.nodes.get(term)
        if node is None:
            node = self.nodes.create(term, DATA if isinstance(term, Literal) else INDIVIDUAL, next(self._ages))
            self._maybe_unused.append(node)
        return node

    def unnamed_node(self, sort: int, parent: Node | None) -> Node:
        return self.nodes.create(None, sort, (CHILD if parent else UNNAMED_ROOT) + next(self._ages), parent)

    def add(self, goal: Goal, premises: Premises, reason: Reason) -> Fact:
        """Whoever makes a choice sets its level next."""
        fact = super().add(goal, premises, reason)
        self.facts.unwritten[cast(PagedFact, fact)] = None
        return fact

    def state(self, facts: Collection[Fact], source: Source) -> None:
        for fact in facts:
            if fact.reason or cast(PagedFact, fact).grounds:
                self.support(fact, (), None)
        numbers = list(map(number_of, facts))
        self._statements.add(numbers, source)
        self.journal.append(partial(self._statements.discard, numbers, source))
        source.facts = Stated(self.facts, source.number)

    def unstate(self, facts: Collection[Fact], source: Source) -> list[Fact]:
        facts = list(iter(facts))
        numbers = list(map(number_of, facts))
        self._statements.discard(numbers, source)
        self.journal.append(partial(self._statements.add, numbers, source))
        return [fact for fact in facts if not fact.sources]

    def assign(self, target: object, attribute: str, value: object) -> None:
        self.journal.append(partial(self._set, target, attribute, getattr(target, attribute)))
        self._set(target, attribute, value)

    def commit(self) -> None:
        self._database.check()
        super().commit()
        self.nodes.make_room()
        if len(self.facts.unwritten) >= _WORTH_WRITING:
            self.facts.write()

    def dissolve(self) -> None:
        self.nodes.forget_all()
        self._database.close()

    def _set(self, target: object, attribute: str, value: object) -> None:
        getattr(target, attribute)  # A ghost must be loaded first, or loading would undo this.
        setattr(target, attribute, value)
        if isinstance(target, PagedFact):
            self.facts.unwritten[target] = None

    def _drop(self, node: Node) -> None:
        self.nodes.drop(cast(PagedNode, node))

    def _enter(self, fact: Fact) -> None:
        self.nodes.clock += 1
        self.journal.append(fact)
        self.changed.append(fact)
        self.fresh.append(fact)

    def _delist(self, fact: Fact) -> None:
        self.facts.withdraw(cast(PagedFact, fact))

    def _relist(self, fact: Fact) -> None:
        self.nodes.clock += 1
        self.facts.predicates.hold(fact.predicate.family)

    def _rest(self, fact: Fact, premises: Premises, reason: Reason, level: int) -> None:
        self.facts.rest(cast(PagedFact, fact), premises, reason, level)


class _Extent(Collection[Fact]):
    __slots__ = ("_facts", "_family")

    def __init__(self, facts: Facts, family: Predicate) -> None:
        self._facts = facts
        self._family = family

    def __len__(self) -> int:
        return self._facts.predicates.holders.get(self._family, 0)

    def __contains__(self, fact: object) -> bool:
        return isinstance(fact, PagedFact) and fact.grounds is not None and fact.predicate.family is self._family

    def __iter__(self) -> Iterator[Fact]:
        return self._facts.scan("WHERE predicate = ?", self._facts.code_of(self._family)) if self else iter(())
