"""What the calls on rules return, and how a constraint refuses. Fields are keyword-only, so that more can be added."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ._errors import RefusedError
from ._terms import Row


class ConstraintError(RefusedError):
    """`rows` are the first of the new violations of the constraint `rule`. `message` and `variables` are its own."""

    def __init__(
        self,
        detail: str,
        rule: str = "",
        message: str | None = None,
        variables: Sequence[str] = (),
        rows: Sequence[Row] = (),
    ) -> None:
        super().__init__(detail, "constraint")
        self.rule = rule
        self.message = message
        self.variables = tuple(variables)
        self.rows = tuple(rows)


@dataclass(frozen=True, kw_only=True, slots=True)
class RuleReceipt:
    """An accepted rule."""

    id: str
    seq: int
    warnings: tuple[str, ...]
    """About terms that the broker does not know, and violations that the live data already has."""
    secret: str | None = field(repr=False)
    """What the calls to an action's webhook are signed with."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Trouble:
    """A call of an action that is failing, whose reply was refused, or that was not made."""

    match: Row
    stage: str
    error: str
    failures: int
    retry_at: datetime | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Rule:
    """A rule as it was set at `seq`, and how it is doing. The fields of the other kinds are empty."""

    id: str
    seq: int
    owner: str
    from_file: bool
    kind: str
    query: str
    description: str | None
    input: tuple[str, ...]
    output: tuple[str, ...]
    error: str | None
    """Why it is suspended."""
    fit: str | None
    """In a search by classes, `exact` or `subsumed`."""

    message: str | None
    violations: int
    """How many a constraint has in the live data. `rows` are the first of them."""
    variables: tuple[str, ...]
    rows: tuple[Row, ...]

    webhook: str | None
    ttl: timedelta | None
    """How long an action's replies live."""
    after: tuple[str, ...]
    join: str | None
    calls: Mapping[str, int] = field(hash=False)
    """How many of its calls are `waiting`, `due`, `done`, `refused` and `stopped`."""
    troubles: tuple[Trouble, ...]
