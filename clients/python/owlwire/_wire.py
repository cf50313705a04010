"""Between the protocol's JSON and this package's values. It does no I/O, so any transport can share it.

Fields that it does not know are ignored, so that a newer broker works with this client.
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, TypeAlias

from ._errors import DisconnectedError, InconsistentError, NotFoundError, OwlwireError, RefusedError
from ._individual import Individual
from ._ontology import Change, Comment, Effect, Forecast
from ._results import (
    Answers,
    Assertion,
    Entry,
    Explanation,
    Fragment,
    Justification,
    Node,
    Page,
    Publication,
    PublicationSummary,
    Receipt,
    Registration,
    Status,
    Step,
    WebhookStatus,
)
from ._rules import ConstraintError, Rule, RuleReceipt, Trouble
from ._terms import IRI, BlankNode, Literal, Row, Term
from ._values import XSD_STRING

Json: TypeAlias = dict[str, Any]


def write_term(term: Term) -> Json:
    match term:
        case IRI():
            return {"type": "uri", "value": str(term)}
        case BlankNode():
            return {"type": "bnode", "value": term.label}
        case Literal(language=None):
            return {"type": "literal", "value": term.lexical, "datatype": term.datatype}
        case _:
            return {"type": "literal", "value": term.lexical, "xml:lang": term.language}


def write_webhook(url: str | None, secret: str | None) -> Json | None:
    if url is None and secret is not None:
        raise OwlwireError("a secret signs the calls to a webhook, so it needs one")
    return None if url is None else {"url": url, "secret": secret}


def read_term(term: Json) -> Term:
    if term["type"] == "uri":
        return IRI(term["value"])
    if term["type"] == "bnode":
        return BlankNode(term["value"])
    return Literal(term["value"], term.get("datatype", XSD_STRING), term.get("xml:lang"))


def read_row(row: Json) -> Row:
    terms = {variable: read_term(term) for variable, term in row.items() if not variable.startswith("@")}
    return Row(terms, publications=row.get("@publications"), truncated=row.get("@truncated", False))


def read_receipt(body: Json) -> Receipt:
    return Receipt(
        id=body["id"],
        seq=body["seq"],
        expires_at=_read_time(body["expires_at"]),
        replaced=body["replaced"],
        retracted=tuple(body["retracted"]),
        items=body.get("items"),
    )


def read_publication(body: Json) -> Publication:
    return Publication(**_summary(body), data=body["data"])


def read_publications(body: Json) -> Page[PublicationSummary]:
    found = tuple(PublicationSummary(**_summary(each)) for each in body["publications"])
    return Page(seq=body["seq"], items=found, more=body["more"])


def read_registration(body: Json) -> Registration:
    return Registration(
        id=body["id"],
        seq=body["seq"],
        expires_at=_read_time(body["expires_at"]),
        warnings=tuple(body.get("warnings", ())),
        secret=body["webhook"]["secret"] if body.get("webhook") else None,
    )


def read_status(body: Json) -> Status:
    return Status(
        id=body["id"],
        seq=body["seq"],
        owner=body["owner"],
        query=body["query"],
        match=body["match"],
        variables=tuple(body["vars"]),
        expires_at=_read_time(body["expires_at"]),
        resumable_since=body["resumable_since"],
        error=body["error"],
        webhook=body["webhook"] and _read_webhook(body["webhook"]),
    )


def read_rule_receipt(body: Json) -> RuleReceipt:
    secret = body.get("webhook", {}).get("secret")
    return RuleReceipt(id=body["id"], seq=body["seq"], warnings=tuple(body.get("warnings", ())), secret=secret)


def read_rule(body: Json) -> Rule:
    return Rule(
        id=body["id"],
        seq=body["seq"],
        owner=body["owner"],
        from_file=body["from_file"],
        kind=body["kind"],
        query=body["query"],
        description=body["description"],
        input=tuple(body["input"]),
        output=tuple(body["output"]),
        error=body["error"],
        fit=body.get("fit"),
        message=body.get("message"),
        violations=body.get("violations", 0),
        variables=tuple(body.get("vars", ())),
        rows=tuple(map(read_row, body.get("rows", ()))),
        webhook=body.get("webhook"),
        ttl=None if body.get("ttl") is None else timedelta(seconds=body["ttl"]),
        after=tuple(body.get("after", ())),
        join=body.get("join"),
        calls=body.get("calls", {}),
        troubles=tuple(map(_read_trouble, body.get("troubles", ()))),
    )


def read_change(body: Json) -> Change:
    return Change(
        id=body["id"],
        state=body["state"],
        seq=body["seq"],
        author=body["author"],
        time=datetime.fromisoformat(body["time"]),
        closed_at=_read_time(body["closed_at"]),
        comment=body["comment"],
        reverts=body["reverts"],
        approvers=tuple(body["approvers"]),
        added=body["added"],
        removed=body["removed"],
        warnings=tuple(body.get("warnings", ())),
    )


def read_forecast(body: Json) -> Forecast:
    return Forecast(
        version=body["version"],
        added=body["added"],
        removed=body["removed"],
        warnings=tuple(body["warnings"]),
        subscriptions=tuple(map(_read_effect, body["subscriptions"])),
        unlisted=body["unlisted"],
    )


def read_comment(body: Json) -> Comment:
    return Comment(
        term=IRI(body["term"]) if "term" in body else None,
        change=body.get("change"),
        author=body["author"],
        time=datetime.fromisoformat(body["time"]),
        text=body["text"],
    )


def read_entries(body: Json) -> Page[Entry]:
    entries = tuple(
        Entry(
            iri=_read_name(found["iri"]),
            kind=found["kind"],
            label=found["label"],
            synonyms=tuple(found["synonyms"]),
            comment=found["comment"],
            broader=tuple(map(IRI, found["broader"])),
            narrower=tuple(map(IRI, found["narrower"])),
        )
        for found in body["terms"]
    )
    return Page(seq=body["seq"], items=entries, more=body["more"])


def read_individual(body: Json, prefixes: Mapping[str, str]) -> Individual:
    return Individual(
        iri=_read_name(body["iri"]),
        seq=body["seq"],
        types=tuple(map(IRI, body["types"])),
        direct_types=tuple(map(IRI, body["direct_types"])),
        same_as=tuple(map(_read_name, body["same_as"])),
        properties={IRI(name): tuple(map(read_term, terms)) for name, terms in body["properties"].items()},
        _prefixes=prefixes,
    )


def read_answers(body: Json, headers: Mapping[str, str]) -> Answers:
    seq, warnings = int(headers["Owlwire-Seq"]), tuple(body.get("warnings", ()))
    if "boolean" in body:
        return Answers(seq=seq, variables=(), rows=(Row({}),) if body["boolean"] else (), warnings=warnings)
    rows = tuple(map(read_row, body["results"]["bindings"]))
    return Answers(seq=seq, variables=tuple(body["head"]["vars"]), rows=rows, warnings=warnings)


def read_explanation(body: Json) -> Explanation:
    justifications = tuple(
        Justification(
            axioms=tuple(found["axioms"]),
            assertions=tuple(
                Assertion(text=a["text"], publications=tuple(a["publications"])) for a in found["assertions"]
            ),
            steps=tuple(map(_read_step, found["steps"])),
        )
        for found in body["justifications"]
    )
    return Explanation(seq=body["seq"], justifications=justifications, truncated=body["truncated"])


def read_node(body: Json) -> Node:
    fragment = body["fragment"] and _read_fragment(body["fragment"])
    return Node(seq=body["seq"], decides=body["decides"], fragment=fragment)


def read_refusal(problem: Json) -> OwlwireError:
    code, detail = problem["code"], problem["detail"]
    if code == "in_doubt":
        return DisconnectedError(detail)
    if code == "inconsistent":
        return InconsistentError(detail, problem["conflicts"], problem["axioms"], problem.get("rules", ()))
    if code == "constraint":
        rows = tuple(map(read_row, problem["rows"]))
        return ConstraintError(detail, problem["rule"], problem["message"], problem["vars"], rows)
    return NotFoundError(detail, code) if code == "not_found" else RefusedError(detail, code)


def _read_fragment(held: Json) -> Fragment:
    return Fragment(
        assertions=held["assertions"],
        live_assertions=held["live_assertions"],
        classes=tuple(map(IRI, held["classes"])),
        properties=tuple(map(IRI, held["properties"])),
        individuals=tuple(map(IRI, held["individuals"])),
        rules=tuple(held["rules"]),
    )


def _read_step(step: Json) -> Step:
    return Step(
        text=step["text"],
        rule=step["rule"],
        premises=tuple(step["premises"]),
        conclusions=tuple(step["conclusions"]),
        monotone=step["monotone"],
    )


def _read_webhook(hook: Json) -> WebhookStatus:
    return WebhookStatus(
        url=hook["url"],
        delivered_seq=hook["delivered_seq"],
        delivered_at=_read_time(hook["delivered_at"]),
        pending=hook["pending"],
        failures=hook["failures"],
        error=hook["error"],
        retry_at=_read_time(hook["retry_at"]),
        gaps=hook["gaps"],
    )


def _read_trouble(call: Json) -> Trouble:
    return Trouble(
        match=read_row(call["match"]),
        stage=call["stage"],
        error=call["error"],
        failures=call["failures"],
        retry_at=_read_time(call["retry_at"]),
    )


def _read_effect(effect: Json) -> Effect:
    return Effect(
        id=effect["id"],
        kind=effect["kind"],
        query=effect["query"],
        gains=effect["gains"],
        losses=effect["losses"],
        added=tuple(map(read_row, effect["added"])),
        removed=tuple(map(read_row, effect["removed"])),
        error=effect["error"],
    )


def _summary(body: Json) -> Json:
    expires_at = _read_time(body["expires_at"])
    return {"id": body["id"], "seq": body["seq"], "publisher": body["publisher"], "expires_at": expires_at}


def _read_name(text: str) -> IRI | BlankNode:
    return BlankNode(text[2:]) if text.startswith("_:") else IRI(text)


def _read_time(text: str | None) -> datetime | None:
    return None if text is None else datetime.fromisoformat(text)
