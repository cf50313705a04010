"""What the reasoner refuses, and why.

ReasoningError
    ParseError          the text is not well-formed
    UnknownFormatError  the media type is not one we read
    UnsupportedError    well-formed, but outside what we answer exactly
    InconsistentError   the knowledge base would have no model
    ConstraintError     the change would add a violation of a constraint
    TooHardError        the reasoning budget ran out
        TooManyRowsError    a query has more answers than its caller allows

A call that raises one of these has changed nothing.

CacheError              the disk failed under a knowledge base that keeps its facts there; it is of no further use
"""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

_MOST_VIOLATIONS = 100


class ReasoningError(Exception):
    """`str(error)` names the cause, and `code` is stable."""

    code: ClassVar[str]


class ParseError(ReasoningError):
    code = "syntax"

    def __init__(self, detail: str, line: int | None = None) -> None:
        super().__init__(detail if line is None else f"line {line}: {detail}")
        self.line = line


class UnknownFormatError(ReasoningError):
    code = "unsupported_media_type"


class UnsupportedError(ReasoningError):
    code = "unsupported"


class InconsistentError(ReasoningError):
    """`conflicts` are the ids of the live publications in the clash; `axioms` are what clashes, written for people.

    `rules` are the ids of the rules whose conclusions are in it.
    """

    code = "inconsistent"

    def __init__(
        self, detail: str, conflicts: Sequence[str] = (), axioms: Sequence[str] = (), rules: Sequence[str] = ()
    ) -> None:
        super().__init__(detail)
        self.conflicts = tuple(conflicts)
        self.axioms = tuple(axioms)
        self.rules = tuple(rules)


class ConstraintError(ReasoningError):
    """`rows` are the first of the new violations of the constraint `rule`, with a cell for each of `variables`."""

    code = "constraint"

    def __init__(
        self, detail: str, rule: str, message: str | None, variables: Sequence[str], rows: Sequence[tuple[Any, ...]]
    ) -> None:
        super().__init__(detail)
        self.rule = rule
        self.message = message
        self.variables = tuple(variables)
        self.rows = tuple(rows)

    @classmethod
    def of(
        cls,
        rule: str,
        message: str | None,
        variables: Sequence[str],
        rows: Sequence[tuple[Any, ...]],
        others: Sequence[str],
    ) -> Self:
        """Put all the new violations in words. `others` are the ids of further constraints that would have some."""
        name, *names = (id if id.isprintable() else repr(id) for id in (rule, *others))
        detail = f"the constraint {name} would have {len(rows):,} more violation{'s' * (len(rows) > 1)}"
        detail += f": {message}" if message else ""
        detail += f" (and others would: {', '.join(names)})" if names else ""
        return cls(detail, rule, message, variables, rows[:_MOST_VIOLATIONS])


class TooHardError(ReasoningError):
    code = "too_hard"


class TooManyRowsError(TooHardError):
    def __init__(self, most: int) -> None:
        super().__init__(f"the query has more than {most:,} answers")


class CacheError(Exception):
    """`str(error)` names the file and the cause."""
