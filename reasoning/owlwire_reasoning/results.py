"""What a knowledge base hands back."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from .errors import ReasoningError, TooHardError
from .owl.terms import Name, Term
from .query.model import Cells, Form
from .query.view import Delta

MatchKind: TypeAlias = Literal["answers", "publications"]
TermKind: TypeAlias = Literal["class", "property", "individual"]


class Match(NamedTuple):
    """A minimal set of publications that, with the ontology, entails an answer."""

    publications: tuple[str, ...]
    truncated: bool = False
    """Whether the answer may have more such sets than are reported."""


@dataclass(frozen=True, eq=False, slots=True)
class Subscription:
    variables: tuple[str, ...]
    answers: Set[tuple[Any, ...]] = field(repr=False)
    """A live set of rows: a term or None for each variable, and then a `Match` when `match` is "publications"."""
    match: MatchKind = "answers"


@dataclass(frozen=True, slots=True)
class Rule:
    """A `derive` rule's query is a CONSTRUCT. A `constraint`'s is a SELECT of violations, which `message` explains."""

    kind: Literal["derive", "constraint"]
    query: str
    message: str | None = None


class Affected:
    """The individuals whose entailments a change may have altered. No answer about the others was looked at."""

    __slots__ = ("_count", "_names")

    def __init__(self, names: Set[Term] | None, population: int) -> None:
        self._names = names
        self._count = population if names is None else len(names)

    def __contains__(self, name: object) -> bool:
        return self._names is None or name in self._names

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return f"<{self._count} affected>"


@dataclass(slots=True)
class Update:
    """What one change did."""

    deltas: Mapping[Subscription, Delta]
    ended: Mapping[Subscription, TooHardError]
    """Subscriptions that became too hard to keep exact. They are already unsubscribed."""
    affected: Affected
    tests: int
    """How many facts had to be decided by trying to build a model without them."""
    retracted: tuple[str, ...] = ()
    """The publications that were displaced to make room."""
    suspended: Mapping[str, ReasoningError] = field(default_factory=dict)
    """Rules that a change which cannot be refused made clash, or too hard. They are already removed."""


@dataclass(frozen=True, slots=True)
class Answers:
    """The result of a one-off query. A true ASK has one empty row, and CONSTRUCT and DESCRIBE give triples."""

    variables: tuple[str, ...]
    rows: list[Cells]
    form: Form = "select"
    warnings: tuple[str, ...] = ()
    """As `KnowledgeBase.lint` gives them."""


@dataclass(frozen=True, slots=True)
class Assertion:
    """An assertion in words, and the publications that make it. The ontology's own have none."""

    text: str
    publications: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Step:
    """One firing of a `derive` rule. `text` is how it reads among the axioms of its justification."""

    text: str
    rule: str
    premises: tuple[str, ...]
    conclusions: tuple[str, ...]
    monotone: bool
    """If not, it also rests on no more being known of what its rule negates or counts."""


@dataclass(frozen=True, slots=True)
class Justification:
    """Axioms and assertions that entail an answer, of which none can be left out."""

    axioms: tuple[str, ...]
    assertions: tuple[Assertion, ...]
    steps: tuple[Step, ...] = ()
    """Those of `axioms` that are firings of rules, in their parts."""


@dataclass(frozen=True, slots=True)
class Explanation:
    justifications: list[Justification]
    truncated: bool = False


@dataclass(frozen=True, slots=True)
class Entry:
    """A term of the ontology or of the live data."""

    iri: Name
    kind: TermKind
    label: str
    """The end of its IRI, if it has none."""
    synonyms: tuple[str, ...]
    comment: str | None
    broader: tuple[Name, ...]
    """The nearest classes or properties above it, and whatever `skos:broader` leads to."""
    narrower: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class Individual:
    """All that is entailed about one individual. `owl:Thing` is left out of its classes."""

    iri: Name
    types: tuple[Name, ...]
    direct_types: tuple[Name, ...]
    same_as: tuple[Name, ...]
    properties: Mapping[Name, tuple[Term, ...]]
