"""Which source asserts which fact, on disk. A hub may have any number of sources, and a source any number of facts."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count

from ..graph.facts import Fact, Source
from .database import Database
from .ghosts import FactLoader
from .keys import key_of, term_of


class Statements:
    def __init__(self, database: Database) -> None:
        self.numbers = count(1)
        self._database = database

    def add(self, facts: Sequence[int], source: Source) -> None:
        source.number = number = source.number or next(self.numbers)
        id = None if source.id is None else key_of(source.id)
        self._database.query("INSERT OR IGNORE INTO sources VALUES (?, ?)", number, id)
        self._database.change("INSERT OR IGNORE INTO statements VALUES (?, ?)", [(fact, number) for fact in facts])

    def discard(self, facts: Sequence[int], source: Source) -> None:
        number = source.number
        self._database.change("DELETE FROM statements WHERE fact = ? AND source = ?", [(f, number) for f in facts])
        self._database.query(
            "DELETE FROM sources WHERE number = ?1 AND NOT EXISTS (SELECT 1 FROM statements WHERE source = ?1)", number
        )


class Sources(Collection[Source]):
    """Those of one fact, oldest first. Each is a copy that has only its id."""

    __slots__ = ("_database", "_fact")

    def __init__(self, database: Database, fact: int) -> None:
        self._database = database
        self._fact = fact

    def __bool__(self) -> bool:
        return bool(self._database.query("SELECT 1 FROM statements WHERE fact = ? LIMIT 1", self._fact))

    def __len__(self) -> int:
        return int(self._database.query("SELECT count(*) FROM statements WHERE fact = ?", self._fact)[0][0])

    def __contains__(self, source: object) -> bool:
        return isinstance(source, Source) and any(source.number == each.number for each in self)

    def __iter__(self) -> Iterator[Source]:
        return self._scan("source > ? ORDER BY source", 0)

    def __reversed__(self) -> Iterator[Source]:
        return self._scan("source < ? ORDER BY source DESC", float("inf"))

    def _scan(self, order: str, start: float) -> Iterator[Source]:
        sql = f"SELECT source, id FROM statements JOIN sources ON number = source WHERE fact = ? AND {order} LIMIT ?"
        for number, id in self._database.scan(sql, self._fact, start=start):
            yield Source(None if id is None else str(term_of(id)), number=number)


class Stated(Collection[Fact]):
    """The facts of one source, for as long as it asserts them."""

    __slots__ = ("_loader", "_source")

    def __init__(self, loader: FactLoader, source: int) -> None:
        self._loader = loader
        self._source = source

    def __iter__(self) -> Iterator[Fact]:
        return iter(self._facts())

    def __len__(self) -> int:
        return len(self._facts())

    def __contains__(self, fact: object) -> bool:
        return fact in self._facts()

    def _facts(self) -> list[Fact]:
        return self._loader.search("JOIN statements ON number = fact WHERE source = ? ORDER BY fact", self._source)
