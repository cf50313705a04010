"""The shapes of bodies and frames, in the part of JSON Schema that both documents read alike.

What the broker sends is open, so that a client which validates it outlasts a release that adds a field. The tests close
it, so such a field fails one until it is described here.
"""

from typing import Any, TypeAlias

from ...wording import LONGEST_NAME
from ..ontology import LONGEST_COMMENT, STATES
from ..problems import STATUSES
from ..rule_texts import KINDS
from ..rules import STAGES

Json: TypeAlias = dict[str, Any]


def ref(name: str) -> Json:
    return {"$ref": "#/components/schemas/" + name}


def record(required: Json, **optional: Json) -> Json:
    return {"type": "object", "properties": required | optional, "required": list(required)}


def closed(required: Json, **optional: Json) -> Json:
    """For what the broker reads, in which it refuses an unknown field."""
    return record(required, **optional) | {"additionalProperties": False}


def array(items: Json) -> Json:
    return {"type": "array", "items": items}


def mapping(values: Json) -> Json:
    return {"type": "object", "additionalProperties": values}


def words(*choices: str) -> Json:
    return {"type": "string", "enum": list(choices)}


def words_so_far(*choices: str) -> Json:
    """A later release may add others, which a client that validates must survive."""
    return {"type": "string", "examples": list(choices)}


def or_null(schema: Json) -> Json:
    return {"anyOf": [schema, {"type": "null"}]}


def noted(schema: Json, description: str) -> Json:
    return schema | {"description": description}


def counting(least: int, most: int, default: int) -> Json:
    return {"type": "integer", "minimum": least, "maximum": most, "default": default}


TEXT: Json = {"type": "string"}
TEXTS = array(TEXT)
FLAG: Json = {"type": "boolean"}
COUNT: Json = {"type": "integer", "minimum": 0}
SEQ = noted(COUNT, "The number of a change.")
NAME = TEXT | {"minLength": 1, "maxLength": LONGEST_NAME}
TIME = or_null(TEXT | {"format": "date-time"})
TTL = noted({"type": ["number", "string"]}, "Seconds, or a duration such as `10m`. Without it, forever.")
QUERY = noted(TEXT, "SPARQL, or a class expression.")
MATCH = words("answers", "publications")
RULE_KIND = words(*KINDS)
FRAME_ID: Json = {"type": ["string", "integer"]}

PUBLISH_OPTIONS = {
    "ttl": TTL,
    "publisher": noted(NAME, "Where there are tokens, only the token's own name."),
    "on_conflict": noted(words("reject", "replace"), "`replace` retracts the publisher's contradicting publications."),
    "base": noted(TEXT, "The document's URL, against which relative IRIs are resolved."),
}
_RECEIPT = {"seq": SEQ, "expires_at": TIME, "replaced": FLAG, "retracted": TEXTS, "affected": COUNT}
_ITEMS = noted(COUNT, "How many the feed had.")
_SUMMARY = {"id": TEXT, "seq": SEQ, "publisher": TEXT, "expires_at": TIME}
_PROBLEM = {"title": TEXT, "status": COUNT, "code": words_so_far(*STATUSES), "detail": TEXT}
_ROWS = array(ref("Row"))
_CAUSES = {"line": COUNT, "conflicts": TEXTS, "axioms": TEXTS, "rules": TEXTS}
_CAUSES |= {"rule": TEXT, "message": or_null(TEXT), "vars": TEXTS, "rows": _ROWS}
_HOOK = {"anyOf": [TEXT, closed({"url": TEXT}, secret=TEXT)]}
_SIGNER = record({"url": TEXT, "secret": TEXT})
_SOME_TEXTS = {"anyOf": [TEXT, TEXTS]}
_MORE = noted(FLAG, "Another frame of the same `seq` follows.")
_SNAPSHOT = {"type": words("snapshot"), "id": FRAME_ID, "seq": SEQ, "vars": TEXTS, "added": _ROWS}
_DELTA = {"type": words("delta"), "id": FRAME_ID, "seq": SEQ, "added": _ROWS, "removed": _ROWS}
_END = {
    "type": words("end"),
    "id": FRAME_ID,
    "reason": words_so_far("unsubscribed", "expired", "deleted", "replaced", "reset", "too_hard"),
}
_PART = {"part": noted(COUNT, "From 0 in each snapshot or delta.")}
_GAP = noted(FLAG, "It stands in for deltas that are lost.")
VERSION = noted(COUNT, "The `seq` of the ontology's latest change, or 0.")
STATE = words(*STATES)
_TURTLE = noted(TEXT, "Turtle.")
_REMARK = TEXT | {"maxLength": LONGEST_COMMENT}
_PATCH = {"added": _TURTLE, "removed": _TURTLE}

SHARED: dict[str, Json] = {
    "Term": record({"type": words("uri", "bnode", "literal"), "value": TEXT}, datatype=TEXT, **{"xml:lang": TEXT}),
    "Row": noted(mapping(ref("Term")), "A term for each variable that is bound.")
    | {"properties": {"@publications": TEXTS, "@truncated": FLAG}},
}

BODIES: dict[str, Json] = {
    "Problem": record(_PROBLEM, **_CAUSES),
    "Receipt": record({"id": TEXT, **_RECEIPT}, items=_ITEMS),
    "Retraction": record({"id": TEXT, "seq": SEQ, "affected": COUNT}),
    "Publications": record({"seq": SEQ, "total": COUNT, "more": FLAG, "publications": array(record(_SUMMARY))}),
    "Publication": record({**_SUMMARY, "format": TEXT, "data": TEXT}, items=array(record(_SUMMARY)), feed=TEXT),
    "SubscriptionRequest": closed({"query": QUERY}, match=MATCH, ttl=TTL, webhook=_HOOK),
    "SubscriptionReceipt": record({"id": TEXT, "seq": SEQ, "expires_at": TIME}, webhook=_SIGNER, warnings=TEXTS),
    "Subscription": record(
        {"id": TEXT, "owner": TEXT, "query": QUERY, "match": MATCH, "vars": TEXTS, "expires_at": TIME, "seq": SEQ}
        | {"resumable_since": SEQ, "error": or_null(TEXT), "webhook": or_null(ref("WebhookStatus"))}
    ),
    "WebhookStatus": record(
        {"url": TEXT, "delivered_seq": or_null(SEQ), "delivered_at": TIME, "pending": COUNT, "gaps": COUNT}
        | {"failures": COUNT, "error": or_null(TEXT), "retry_at": TIME}
    ),
    "WebhookMessage": {
        "oneOf": [
            record(_SNAPSHOT | _PART, more=_MORE, gap=_GAP),
            record(_DELTA | _PART, more=_MORE),
            record(_END | _PART | {"detail": TEXT}, gap=_GAP),
        ]
    },
    "RuleRequest": closed(
        {"kind": RULE_KIND, "query": TEXT},
        description=TEXT,
        input=_SOME_TEXTS,
        output=_SOME_TEXTS,
        message=TEXT,
        webhook=_HOOK,
        ttl=noted(TTL, "Of an action's replies."),
        after=_SOME_TEXTS,
        join=words("all", "any"),
    ),
    "RuleReceipt": record({"id": TEXT, "seq": SEQ}, webhook=_SIGNER, warnings=TEXTS),
    "Rule": record(
        {"id": TEXT, "seq": SEQ, "owner": TEXT, "from_file": FLAG, "kind": RULE_KIND, "query": TEXT}
        | {"description": or_null(TEXT), "input": TEXTS, "output": TEXTS, "error": or_null(TEXT)},
        fit=words("exact", "subsumed"),
        message=or_null(TEXT),
        violations=COUNT,
        vars=TEXTS,
        rows=_ROWS,
        webhook=or_null(TEXT),
        ttl=or_null({"type": "number"}),
        after=TEXTS,
        join=words("all", "any"),
        calls=record(dict.fromkeys(STAGES, COUNT)),
        troubles=array(
            record({"match": ref("Row"), "stage": words(*STAGES), "error": TEXT, "failures": COUNT, "retry_at": TIME})
        ),
    ),
    "Rules": record({"seq": SEQ, "total": COUNT, "more": FLAG, "rules": array(ref("Rule"))}),
    "ActionMessage": record({"type": words("action"), "rule": TEXT, "seq": SEQ, "round": COUNT, "match": ref("Row")}),
    "Ontology": record({"version": VERSION, "data": _TURTLE}),
    "ChangeRequest": closed(
        {},
        add=_TURTLE,
        remove=_TURTLE,
        ontology=noted(TEXT, "A whole ontology in any syntax, whose difference from the live one is the change."),
        revert=noted(COUNT, "The id of a change to undo."),
        comment=_REMARK,
        version=noted(COUNT, "Refuse the change unless the ontology is at this version."),
        dry_run=FLAG,
    ),
    "Change": record(
        {"id": COUNT, "state": STATE, "seq": or_null(SEQ), "author": or_null(TEXT), "time": TIME, "closed_at": TIME}
        | {"comment": or_null(TEXT), "reverts": or_null(COUNT), "approvers": TEXTS, **_PATCH},
        warnings=TEXTS,
    ),
    "Changes": record(
        {"seq": SEQ, "version": VERSION, "approvals": COUNT, "more": FLAG, "changes": array(ref("Change"))}
    ),
    "Forecast": record(
        {"version": VERSION, **_PATCH, "warnings": TEXTS, "subscriptions": array(ref("Effect")), "unlisted": COUNT}
    ),
    "Effect": record(
        {"id": FRAME_ID, "kind": words("durable", "socket", "action"), "query": TEXT, "gains": COUNT, "losses": COUNT}
        | {"added": _ROWS, "removed": _ROWS, "error": or_null(TEXT)}
    ),
    "CommentRequest": closed({"text": _REMARK}, term=TEXT, change=COUNT),
    "Comment": record({"author": TEXT, "time": TIME, "text": TEXT}, term=TEXT, change=COUNT),
    "Comments": record({"seq": SEQ, "comments": array(ref("Comment"))}),
    "Deletion": record({"id": TEXT, "seq": SEQ}),
    "Results": record(
        {"head": record({}, vars=TEXTS)}, results=record({"bindings": _ROWS}), boolean=FLAG, warnings=TEXTS
    ),
    "ExplanationRequest": closed(
        {"query": QUERY}, answer=mapping({"anyOf": [ref("Term"), TEXT, TEXTS, FLAG]}), limit=counting(1, 1000, 16)
    ),
    "Explanation": record({"seq": SEQ, "truncated": FLAG, "justifications": array(ref("Justification"))}),
    "Justification": record(
        {"axioms": TEXTS, "assertions": array(record({"text": TEXT, "publications": TEXTS}))}
        | {"steps": noted(array(ref("Step")), "Those of the axioms that are firings of rules, in their parts.")}
    ),
    "Step": record({"text": TEXT, "rule": TEXT, "premises": TEXTS, "conclusions": TEXTS, "monotone": FLAG}),
    "Terms": record({"seq": SEQ, "more": FLAG, "terms": array(ref("Entry"))}),
    "Entry": record(
        {"iri": TEXT, "kind": words("class", "property", "individual"), "label": TEXT, "synonyms": TEXTS}
        | {"comment": or_null(TEXT), "broader": TEXTS, "narrower": TEXTS}
    ),
    "Individual": record(
        {"seq": SEQ, "iri": TEXT, "types": TEXTS, "direct_types": TEXTS, "same_as": TEXTS}
        | {"properties": mapping(array(ref("Term")))}
    ),
    "Prefixes": record({"prefixes": mapping(TEXT)}),
    "Node": record(
        {"seq": SEQ, "decides": FLAG, "fragment": noted(or_null(ref("Fragment")), "Null if it holds everything.")}
    ),
    "Fragment": record(
        {"assertions": COUNT, "live_assertions": COUNT}
        | {"classes": TEXTS, "properties": TEXTS, "individuals": TEXTS, "rules": TEXTS}
    ),
    "Alive": record({"status": words("alive")}),
    "Ready": record({"status": words("ready"), "seq": SEQ, "decides": FLAG}),
}


def _request(op: str, required: Json, **optional: Json) -> Json:
    return closed({"op": words(op), "id": FRAME_ID, **required}, **optional)


REQUESTS: dict[str, Json] = {
    "subscribe": _request("subscribe", {"query": QUERY}, match=MATCH, ttl=TTL),
    "attach": _request("subscribe", {"subscription": NAME}, since=SEQ, ttl=TTL),
    "unsubscribe": _request("unsubscribe", {}),
    "publish": _request("publish", {"data": TEXT}, publication=NAME, format=TEXT, **PUBLISH_OPTIONS),
    "retract": _request("retract", {"publication": TEXT}),
    "sync": _request("sync", {}, seq=SEQ),
}

FRAMES: dict[str, Json] = {
    "snapshot": record(_SNAPSHOT, more=_MORE, warnings=TEXTS),
    "delta": record(_DELTA, more=_MORE),
    "end": record(_END),
    "error": record({"type": words("error"), "id": or_null(FRAME_ID), **_PROBLEM}, **_CAUSES),
    "published": record({"type": words("ack"), "id": FRAME_ID, "publication": TEXT, **_RECEIPT}, items=_ITEMS),
    "retracted": record({"type": words("ack"), "id": FRAME_ID, "publication": TEXT, "seq": SEQ, "affected": COUNT})
    | {"not": {"required": ["replaced"]}},  # A frame must fit one message only, and `published` has all these fields.
    "synced": record({"type": words("synced"), "id": FRAME_ID, "seq": SEQ}),
}
