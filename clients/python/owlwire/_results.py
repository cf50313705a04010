"""What calls return. Fields are keyword-only, so that more can be added."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Generic, TypeVar

from ._errors import OwlwireError
from ._terms import IRI, BlankNode, Row

if TYPE_CHECKING:
    import rdflib

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True, slots=True)
class Receipt:
    """An accepted publication."""

    id: str
    seq: int
    expires_at: datetime | None
    replaced: bool
    """Whether a live publication had this id."""
    retracted: tuple[str, ...]
    """The publications that `on_conflict="replace"` retracted to make room."""
    items: int | None
    """How many items it had, if it was a feed."""


@dataclass(frozen=True, kw_only=True, slots=True)
class PublicationSummary:
    id: str
    seq: int
    publisher: str
    expires_at: datetime | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Publication(PublicationSummary):
    data: str
    """Its triples, in N-Triples."""

    def to_graph(self) -> "rdflib.Graph":
        import rdflib

        return rdflib.Graph().parse(data=self.data, format="nt")


@dataclass(frozen=True, kw_only=True, slots=True)
class Registration:
    """An accepted durable subscription."""

    id: str
    seq: int
    """Attach with this as `since` to get every later change."""
    expires_at: datetime | None
    warnings: tuple[str, ...]
    """About terms of the query that the broker does not know, which may be typos."""
    secret: str | None = field(repr=False)
    """What the calls to its webhook are signed with."""


@dataclass(frozen=True, kw_only=True, slots=True)
class WebhookStatus:
    url: str
    delivered_seq: int | None
    """That of the last snapshot or delta that the receiver took."""
    delivered_at: datetime | None
    pending: int
    """Deltas that are yet to be sent."""
    failures: int
    """Calls that have failed in a row, the last with `error`."""
    error: str | None
    retry_at: datetime | None
    gaps: int
    """How often it got a snapshot in place of deltas that were no longer kept."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Status:
    """A durable subscription as it is at `seq`."""

    id: str
    seq: int
    owner: str
    query: str
    match: str
    variables: tuple[str, ...]
    expires_at: datetime | None
    resumable_since: int
    """The lowest `since` that gets a replay rather than a snapshot."""
    error: str | None
    """Why the broker no longer keeps its answers current."""
    webhook: WebhookStatus | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Entry:
    """A term of the vocabulary. `kind` is `class`, `property` or `individual`."""

    iri: IRI | BlankNode
    kind: str
    label: str
    synonyms: tuple[str, ...]
    comment: str | None
    broader: tuple[IRI, ...]
    narrower: tuple[IRI, ...]


@dataclass(frozen=True, kw_only=True)
class Page(Generic[T]):
    """A part of a listing, as it is at `seq`."""

    seq: int
    items: tuple[T, ...]
    more: bool
    """Whether `limit` left some out."""

    def __iter__(self) -> Iterator[T]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, place: int) -> T:
        return self.items[place]


@dataclass(frozen=True, kw_only=True, slots=True)
class Answers:
    """The certain answers at `seq`. An ASK query has no variables, and is true or false as a whole."""

    seq: int
    variables: tuple[str, ...]
    rows: tuple[Row, ...]
    warnings: tuple[str, ...] = ()
    """About terms of the query that the broker does not know, which may be typos."""

    def to_graph(self) -> "rdflib.Graph":
        """The result of a CONSTRUCT or a DESCRIBE."""
        import rdflib

        parts = ("subject", "predicate", "object")
        if set(self.variables) != set(parts) or any(len(row) != len(parts) for row in self.rows):
            raise OwlwireError("these answers are not triples; a graph comes from CONSTRUCT or DESCRIBE")
        graph = rdflib.Graph()
        for row in self.rows:
            graph.add((row["subject"].to_rdflib(), row["predicate"].to_rdflib(), row["object"].to_rdflib()))
        return graph

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True, kw_only=True, slots=True)
class Delta:
    """How a subscription's answers changed at `seq`. Applying each delta to a set keeps that set exact."""

    seq: int
    variables: tuple[str, ...]
    added: tuple[Row, ...]
    removed: tuple[Row, ...]
    snapshot: bool
    """A snapshot adds all the answers, in place of any known before, and can be empty. There is at most one."""
    net: bool = False
    """It sums up changes that were missed. An answer that came and went meanwhile is not in it."""
    warnings: tuple[str, ...] = ()
    """With a snapshot: about terms of the query that the broker does not know, which may be typos."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Assertion:
    text: str
    publications: tuple[str, ...]
    """The live publications that state it. Any one of them is enough."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Step:
    """One firing of a `derive` rule. `text` is how it reads among the axioms of its justification."""

    text: str
    rule: str
    premises: tuple[str, ...]
    conclusions: tuple[str, ...]
    monotone: bool
    """If not, it also rests on no more being known of what its rule negates or counts."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Justification:
    """Axioms and assertions that together entail an answer, and of which none can be left out."""

    axioms: tuple[str, ...]
    assertions: tuple[Assertion, ...]
    steps: tuple[Step, ...]
    """Those of `axioms` that are firings of rules, in their parts."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Explanation:
    seq: int
    justifications: tuple[Justification, ...]
    """Empty if the row is not an answer."""
    truncated: bool


@dataclass(frozen=True, kw_only=True, slots=True)
class Fragment:
    """What a node holds that has only the assertions which can matter to it."""

    assertions: int
    """How many it holds, of `live_assertions`."""
    live_assertions: int
    classes: tuple[IRI, ...]
    properties: tuple[IRI, ...]
    """Like the classes, those of which it holds every assertion."""
    individuals: tuple[IRI, ...]
    """Those that a query names, and about which it holds further assertions."""
    rules: tuple[str, ...]
    """The `derive` rules and constraints that are in force on it."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Node:
    """The process that answered, as it is at `seq`."""

    seq: int
    decides: bool
    """Whether it is the one that decides changes."""
    fragment: Fragment | None
    """None if it holds everything."""
