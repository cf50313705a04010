"""The facts on disk. A fact in memory is the truth about itself, and is written out before any search could miss it.

A row's predicate is negative for a label, so that a hub's labels lie apart from its edges. Its reason is twice the
number of a clause, a lemma or a conclusion, and one more for a choice.
"""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

import msgpack

from ..clauses.shapes import Clause, Concept, Predicate
from ..graph.facts import Choice, Conclusion, Fact, Lemma, Node, Premises, Reason, Source
from ..graph.store import UNNAMED_ROOT
from ..owl.terms import Term
from .database import Database
from .ghosts import PagedFact
from .keys import key_of_all, term_of, terms_of
from .register import Register
from .statements import Sources

COLUMNS = "facts.number, subject, predicate, object, tags, level, reason, premises"

_IS_PLAIN = """(level = 0 AND subject NOT IN (SELECT value FROM json_each(?2))
    AND (object IS NULL OR object NOT IN (SELECT value FROM json_each(?2))))"""
_ARE_NAMED = f"subject < {UNNAMED_ROOT} AND ifnull(object, 0) < {UNNAMED_ROOT}"
_PAGE = "facts.number > ? ORDER BY facts.number LIMIT ?"


class Facts:
    def __init__(self, database: Database, node: Callable[[int], Node]) -> None:
        self.database = database
        self.predicates = Register[Predicate]()
        """Each family is held once by each of its live facts."""
        self.reasons = Register[Clause | Lemma | Conclusion]()
        self.numbers = count(1)
        self.unwritten: dict[PagedFact, None] = {}
        self._node = node
        self._known: WeakValueDictionary[int, PagedFact] = WeakValueDictionary()

    def create(self, predicate: Predicate, subject: Node, object: Node | None, premises: Any, reason: Reason) -> Fact:
        fact = PagedFact()
        fact.loader, fact.number, fact.stored = self, next(self.numbers), None
        fact.predicate, fact.subject, fact.object, fact.reason = predicate, subject, object, reason
        fact.grounds = premises and tuple([premise.number for premise in premises])
        fact.level = max([premise.level for premise in premises]) if premises else 0
        self.predicates.hold(predicate.family)
        self._known[fact.number] = fact
        self.unwritten[fact] = None
        return fact

    def rest(self, fact: PagedFact, premises: Premises, reason: Reason, level: int) -> None:
        fact.grounds, fact.reason, fact.level = tuple(map(number_of, premises)), reason, level
        self.unwritten[fact] = None

    def withdraw(self, fact: PagedFact) -> None:
        fact.grounds = None
        self.predicates.release(fact.predicate.family)
        if fact.stored:
            self.unwritten[fact] = None
        else:
            self.unwritten.pop(fact, None)

    def fact(self, number: int) -> Fact:
        if fact := self._known.get(number):
            return fact
        for row in self.database.query(f"SELECT {COLUMNS} FROM facts WHERE number = ?", number):
            return self.read(row)
        raise self.database.damaged()

    def search(self, rest: str, *values: object) -> list[Fact]:
        """`rest` follows `FROM facts`."""
        self.write()
        return list(map(self.read, self.database.query(f"SELECT {COLUMNS} FROM facts {rest}", *values)))

    def scan(self, rest: str, *values: object) -> Iterator[Fact]:
        """As `search`, for any number of facts, oldest first. `rest` ends in a condition.

        The facts may change meanwhile. Newer ones are left out, and one that was withdrawn may still come.
        """
        self.write()
        sql = f"SELECT {COLUMNS} FROM facts {rest} AND facts.number < ? AND {_PAGE}"
        for page in self.database.pages(sql, *values, next(self.numbers), start=0):
            yield from list(map(self.read, page))

    def dependents(self, fact: PagedFact) -> list[Fact]:
        return self.search("JOIN supports ON number = dependent WHERE premise = ?", fact.number)

    def sources(self, fact: PagedFact) -> Collection[Source]:
        return Sources(self.database, fact.number)

    def code_of(self, predicate: Predicate) -> int:
        """Zero if it has no facts."""
        number = self.predicates.numbers.get(predicate.family, 0)
        return -number if type(predicate) is Concept else number

    def sort_out(self, predicate: Predicate, unusual: Iterable[Node]) -> tuple[Iterable[tuple[Term, ...]], list[Fact]]:
        """As the store's. The nodes must have been written, and none is loaded."""
        values = self.code_of(predicate), json.dumps([node.age for node in unusual])
        rest = self.search(f"WHERE predicate = ?1 AND {_ARE_NAMED} AND NOT {_IS_PLAIN}", *values)
        rows = self.database.scan(
            f"""SELECT facts.number, here.term, there.term, tags
            FROM facts JOIN nodes AS here ON here.age = subject LEFT JOIN nodes AS there ON there.age = object
            WHERE predicate = ?1 AND {_ARE_NAMED} AND {_IS_PLAIN} AND {_PAGE}""",
            *values,
            start=0,
        )
        if isinstance(predicate, Concept):
            return ((term_of(key), *terms_of(tags)) if tags else (term_of(key),) for _, key, _, tags in rows), rest
        return ((term_of(subject), term_of(object)) for _, subject, object, _ in rows), rest

    def concluded(self) -> list[Fact]:
        """Those that rest on a rule's firing."""
        codes = [2 * number for reason, number in self.reasons.numbers.items() if isinstance(reason, Conclusion)]
        return self.search("WHERE reason IN (SELECT value FROM json_each(?))", json.dumps(codes)) if codes else []

    def read(self, row: Sequence[Any]) -> PagedFact:
        if fact := self._known.get(row[0]):
            return fact
        fact = PagedFact()
        fact.number, subject, predicate, object, tags, fact.level, reason, grounds = row
        fact.loader, fact.subject, fact.object = self, self._node(subject), object and self._node(object)
        fact.predicate = self.predicates.objects[abs(predicate)]
        if tags:
            fact.predicate = _instance(fact.predicate, terms_of(tags))
        fact.grounds = msgpack.unpackb(grounds, use_list=False) if grounds else ()
        cause: Any = self.reasons.objects[reason >> 1] if reason > 1 else None
        fact.reason, fact.stored = Choice(cause) if reason & 1 else cause, (reason, fact.grounds)
        self._known[fact.number] = fact
        return fact

    def write(self) -> None:
        if not self.unwritten:
            return
        facts, self.unwritten, change = self.unwritten, {}, self.database.change
        if old := [(fact.number, *fact.stored) for fact in facts if fact.stored]:
            change("DELETE FROM facts WHERE number = ?", [(number,) for number, _, _ in old])
            change("DELETE FROM supports WHERE premise = ? AND dependent = ?", [(p, n) for n, _, g in old for p in g])
            for _, reason, _ in old:
                if reason > 1:
                    self.reasons.release(self.reasons.objects[reason >> 1])
        if rows := list(filter(None, map(self._row_of, facts))):
            change("INSERT INTO facts VALUES (?, ?, ?, nullif(?, 0), ?, ?, ?, ?)", rows)
            supports = [(premise, fact.number) for fact in facts if fact.grounds for premise in fact.grounds]
            change("INSERT OR IGNORE INTO supports VALUES (?, ?)", supports)

    def _row_of(self, fact: PagedFact) -> tuple[object, ...] | None:
        """None if it is withdrawn. Zero stands for nothing, since the driver is slow to bind None."""
        predicate, reason, grounds = fact.predicate, fact.reason, fact.grounds
        if grounds is None:
            fact.stored = None
            return None
        cause = reason.clause if isinstance(reason, Choice) else reason
        code = (2 * self.reasons.hold(cause) if cause else 0) + (cause is not reason)
        fact.stored = code, grounds
        object = fact.object.age if fact.object else 0
        tags = 0 if predicate.family is predicate else key_of_all(_tags(predicate))
        premises = msgpack.packb(grounds) if grounds else 0
        return fact.number, fact.subject.age, self.code_of(predicate), object, tags, fact.level, code, premises


def number_of(fact: Fact) -> int:
    assert isinstance(fact, PagedFact)
    return fact.number


def _tags(instance: Predicate) -> tuple[Term, ...]:
    assert isinstance(instance, Concept)
    return (instance.negated() if instance.negative else instance).tags


def _instance(family: Predicate, tags: tuple[Term, ...]) -> Concept:
    assert isinstance(family, Concept)
    return family.negated().instance(tags).negated() if family.negative else family.instance(tags)
