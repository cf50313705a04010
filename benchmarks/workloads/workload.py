"""A workload, and how its answers are written down and compared."""

import hashlib
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

Assertion: TypeAlias = tuple[str, str, str]
"""A class or property assertion, as three IRIs."""

Answer: TypeAlias = tuple[str, str]
"""A query's name and one of its rows: the IRIs and lexical forms of the selected variables, with tabs between."""


@dataclass(frozen=True)
class Workload:
    name: str
    ontology: Path
    publications: Mapping[str, bytes]
    """N-Triples, by id."""
    queries: Mapping[str, str]
    digests: Mapping[str, str]
    """The `digest` of each query's right rows."""
    watched: tuple[str, ...]
    """The queries that are subscribed while it is updated."""
    has_targets: bool = False

    def watching(self, count: int) -> "Workload":
        """With only the first of its watched queries."""
        names = self.watched[:count]
        return replace(self, queries={n: self.queries[n] for n in names}, digests={n: self.digests[n] for n in names})

    def newcomer(self, number: int) -> str:
        """N-Triples that say of a new individual what the data says of one of its own."""
        lines = next(iter(self.publications.values())).decode().splitlines()
        subject = lines[len(lines) // 2].split()[0] + " "
        said = (line.removeprefix(subject) for line in lines if line.startswith(subject))
        return "".join(f"<urn:newcomer:{number}> {rest}\n" for rest in said)

    def wrongly_answered(self, answers: Set[Answer]) -> list[str]:
        return [
            name
            for name, expected in self.digests.items()
            if digest(row for query, row in answers if query == name) != expected
        ]


def digest(rows: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(rows)).encode()).hexdigest()
