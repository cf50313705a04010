"""Multimaps from terms, on disk, which read like those of the matcher. They all share one table."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import count
from typing import Any, Generic, TypeVar

from ..owl.terms import Term
from .database import Database
from .keys import key_of, term_of

V = TypeVar("V")

_FEW = 32
"""A bucket of up to this many values is read whole, and a larger one only as far as it is used."""
_MOST_SIZES = 1000
_owners = count(1)


class Multimap(Collection[Term], Generic[V]):
    """As a collection, it is its keys."""

    def __init__(self, database: Database, pack: Callable[[V], bytes], unpack: Callable[[Term, bytes], V]) -> None:
        self._database = database
        self._owner = next(_owners)
        self._pack = pack
        self._unpack = unpack
        self._sizes: dict[Term, int] = {}
        """Of the large buckets that were asked for lately, since counting one takes as long as reading it."""

    def __contains__(self, key: Any) -> bool:
        return bool(self._query("1", "AND key = ? LIMIT 1", key_of(key)))

    def __iter__(self) -> Iterator[Term]:
        return (term_of(key) for (key,) in self._scan("DISTINCT key", "AND key > ? ORDER BY key"))

    def __len__(self) -> int:
        return int(self._query("count(DISTINCT key)", "")[0][0])

    def get(self, key: Term, default: tuple[()]) -> Collection[V]:
        if key not in self._sizes:
            rows = self._query("value", f"AND key = ? LIMIT {_FEW + 1}", key_of(key))
            if len(rows) <= _FEW:
                return [self._unpack(key, value) for (value,) in rows]
        return _Bucket(self, key)

    def has(self, key: Term, value: V) -> bool:
        return bool(self._query("1", "AND key = ? AND value = ?", key_of(key), self._pack(value)))

    def size_of(self, key: Term) -> int:
        if key not in self._sizes:
            if len(self._sizes) == _MOST_SIZES:
                self._sizes.clear()
            self._sizes[key] = self._query("count(*)", "AND key = ?", key_of(key))[0][0]
        return self._sizes[key]

    def values_of(self, key: Term) -> Iterator[V]:
        rows = self._scan("value", "AND key = ? AND value > ? ORDER BY value", key_of(key))
        return (self._unpack(key, value) for (value,) in rows)

    def pairs(self) -> Iterator[tuple[Term, V]]:
        after: tuple[object, ...] = ("", "")
        while rows := self._query("key, value", "AND (key, value) > (?, ?) ORDER BY key, value LIMIT 1000", *after):
            yield from ((term := term_of(key), self._unpack(term, value)) for key, value in rows)
            after = rows[-1]

    def add(self, pairs: Iterable[tuple[Term, V]]) -> int:
        """Returns how many were new."""
        return self._change("INSERT OR IGNORE INTO entries VALUES (?, ?, ?)", pairs, 1)

    def discard(self, pairs: Iterable[tuple[Term, V]]) -> int:
        """Returns how many were there."""
        return self._change("DELETE FROM entries WHERE owner = ? AND key = ? AND value = ?", pairs, -1)

    def clear(self) -> None:
        self._database.query("DELETE FROM entries WHERE owner = ?", self._owner)
        self._sizes.clear()

    def _change(self, sql: str, pairs: Iterable[tuple[Term, V]], step: int) -> int:
        rows, changed = [], 0
        for key, value in pairs:
            row = self._owner, key_of(key), self._pack(value)
            if key in self._sizes:
                changed += (done := self._database.change(sql, [row]))
                self._sizes[key] += step * done
            else:
                rows.append(row)
        return changed + (self._database.change(sql, rows) if rows else 0)

    def _query(self, columns: str, rest: str, *values: object) -> list[Any]:
        return self._database.query(f"SELECT {columns} FROM entries WHERE owner = ? {rest}", self._owner, *values)

    def _scan(self, columns: str, rest: str, *values: object) -> Iterator[Any]:
        sql = f"SELECT {columns} FROM entries WHERE owner = ? {rest} LIMIT ?"
        return self._database.scan(sql, self._owner, *values, start="")  # Any text sorts before all bytes.


class _Bucket(Collection[V]):
    __slots__ = ("_key", "_multimap")

    def __init__(self, multimap: Multimap[V], key: Term) -> None:
        self._multimap = multimap
        self._key = key

    def __contains__(self, value: Any) -> bool:
        return self._multimap.has(self._key, value)

    def __iter__(self) -> Iterator[V]:
        return self._multimap.values_of(self._key)

    def __len__(self) -> int:
        return self._multimap.size_of(self._key)
