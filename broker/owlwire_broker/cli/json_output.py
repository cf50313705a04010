"""What the broker said, as JSON Lines for programs: ASCII, with full IRIs, and with rows as in the protocol."""

import dataclasses
import json
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from owlwire import (
    Answers,
    BlankNode,
    Change,
    Comment,
    Delta,
    Entry,
    Explanation,
    Forecast,
    Individual,
    Literal,
    PublicationSummary,
    Receipt,
    Registration,
    Row,
    Rule,
    RuleReceipt,
    Status,
    Term,
)

from .spelling import XSD
from .terminal import say


class JsonOutput:
    def published(self, receipt: Receipt) -> None:
        _line(receipt)

    def removed(self, verb: str, id: str, seq: int) -> None:
        _line({"id": id, "seq": seq})

    def publications(self, found: Iterable[PublicationSummary]) -> None:
        for publication in found:
            _line(publication)

    def answers(self, answers: Answers) -> None:
        if not answers.variables:
            _line({"boolean": bool(answers)})
            return
        for row in answers:
            _line(_binding(row))

    def delta(self, delta: Delta) -> None:
        kind = "snapshot" if delta.snapshot else "delta"
        added, removed = list(map(_binding, delta.added)), list(map(_binding, delta.removed))
        _line({"type": kind, "seq": delta.seq, "vars": delta.variables, "added": added, "removed": removed})

    def explanation(self, explanation: Explanation) -> None:
        _line(explanation)

    def entries(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            _line(entry)

    def individual(self, individual: Individual) -> None:
        properties = {name: list(map(_term_fields, terms)) for name, terms in individual.properties.items()}
        _line(_plain(individual) | {"properties": properties})

    def registered(self, registration: Registration) -> None:
        _line(registration)

    def status(self, status: Status) -> None:
        _line(status)

    def rule_set(self, receipt: RuleReceipt) -> None:
        _line(receipt)

    def rules(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            _line(rule)

    def rule(self, rule: Rule) -> None:
        _line(rule)

    def changes(self, changes: Iterable[Change]) -> None:
        for change in changes:
            _line(change)

    def change(self, change: Change) -> None:
        _line(change)

    def forecast(self, forecast: Forecast) -> None:
        _line(forecast)

    def comments(self, comments: Iterable[Comment]) -> None:
        for comment in comments:
            _line(comment)


def _line(value: object) -> None:
    say(json.dumps(value, default=_plain))


def _plain(value: Any) -> Any:
    """One of the client's results, under the protocol's names."""
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, BlankNode):
        return str(value)
    if isinstance(value, Row):
        return _binding(value)
    names = (field.name for field in dataclasses.fields(value) if not field.name.startswith("_"))
    return {"vars" if name == "variables" else name: getattr(value, name) for name in names}


def _binding(row: Row) -> dict[str, Any]:
    binding: dict[str, Any] = {variable: _term_fields(term) for variable, term in row.items()}
    if row.publications is not None:
        binding["@publications"] = row.publications
    if row.truncated:
        binding["@truncated"] = True
    return binding


def _term_fields(term: Term) -> dict[str, str]:
    if isinstance(term, BlankNode):
        return {"type": "bnode", "value": term.label}
    if not isinstance(term, Literal):
        return {"type": "uri", "value": term}
    if term.language:
        return {"type": "literal", "value": term.lexical, "xml:lang": term.language}
    datatype = {} if term.datatype == XSD + "string" else {"datatype": term.datatype}
    return {"type": "literal", "value": term.lexical, **datatype}
