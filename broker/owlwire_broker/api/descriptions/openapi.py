"""The HTTP routes and the calls to webhooks, in OpenAPI 3.1. Who may use a route is taken from the route itself."""

from collections.abc import Iterable

from owlwire_reasoning import MEDIA_TYPES

from ..access import ANY_TOKEN, NO_TOKEN
from ..graphs import GRAPH_WRITERS
from ..publications import OFFERS
from ..routing import Route
from .schemas import (
    BODIES,
    COUNT,
    PUBLISH_OPTIONS,
    QUERY,
    RULE_KIND,
    SEQ,
    SHARED,
    STATE,
    TEXT,
    TEXTS,
    Json,
    counting,
    noted,
    ref,
    words,
)


def openapi(routes: Iterable[Route], *, needs_tokens: bool) -> Json:
    paths: dict[str, Json] = {}
    for route in routes:
        if operation := _OPERATIONS.get(("GET" if route.method == "HEAD" else route.method, route.path)):
            described = _for_route(operation, route)
            paths.setdefault(route.path, {})[route.method.lower()] = described | _access(route, needs_tokens)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Owlwire", "version": "1", "summary": "A publish/subscribe broker that matches on meaning"},
        "paths": paths,
        "webhooks": {"subscription": {"post": _WEBHOOK}, "action": {"post": _ACTION}},
        "components": {
            "schemas": SHARED | BODIES,
            "securitySchemes": {
                "token": {"type": "http", "scheme": "bearer"},
                "tokenInUrl": {"type": "apiKey", "in": "query", "name": "access_token"},
            },
        },
    }


def _for_route(operation: Json, route: Route) -> Json:
    if "{id}" in route.path:
        id = {"name": "id", "in": "path", "required": True, "schema": TEXT}
        operation = operation | {"parameters": [id, *operation["parameters"]]}
    if route.method != "HEAD":
        return operation
    bodiless = {status: {"description": reply["description"]} for status, reply in operation["responses"].items()}
    return operation | {"operationId": operation["operationId"] + "Head", "responses": bodiless}


def _access(route: Route, needs_tokens: bool) -> Json:
    if route.role == NO_TOKEN or not needs_tokens:
        return {}
    roles = [] if route.role == ANY_TOKEN else [route.role]
    return {"security": [{"token": roles}, *[{"tokenInUrl": roles}] * route.token_in_url]}


def _operation(
    id: str,
    summary: str,
    replies: dict[int, tuple[str, Json]],
    parameters: Iterable[Json] = (),
    body: Json | None = None,
) -> Json:
    responses = {
        str(status): {"description": meaning, **({"content": content} if content else {})}
        for status, (meaning, content) in replies.items()
    }
    responses["default"] = {"description": "A refusal", "content": _json("Problem", "application/problem+json")}
    described = {"operationId": id, "summary": summary, "parameters": list(parameters), "responses": responses}
    return described | ({"requestBody": {"required": True, "content": body}} if body else {})


def _parameters(place: str = "query", required: bool = False, /, **schemas: Json) -> list[Json]:
    return [{"name": name, "in": place, "required": required, "schema": schema} for name, schema in schemas.items()]


def _json(schema: str, media_type: str = "application/json") -> Json:
    return {media_type: {"schema": ref(schema)}}


def _opaque(*media_types: str) -> Json:
    return {media_type: {} for media_type in media_types}


def _ok(meaning: str, schema: str) -> dict[int, tuple[str, Json]]:
    return {200: (meaning, _json(schema))}


_PUBLISHING = _parameters(**PUBLISH_OPTIONS), _opaque(*MEDIA_TYPES, "*/*")
_RESULTS = _opaque(*GRAPH_WRITERS) | _json("Results") | _json("Results", "application/sparql-results+json")
_ANSWERS = {200: ("The answers, at the `seq` in the header `Owlwire-Seq`", _RESULTS)}
_FORM = {"schema": {"type": "object", "properties": {"query": QUERY}, "required": ["query"]}}

_OPERATIONS: dict[tuple[str, str], Json] = {
    ("POST", "/v1/publications"): _operation(
        "publish", "Publish RDF or a feed", {201: ("Accepted", _json("Receipt"))}, *_PUBLISHING
    ),
    ("PUT", "/v1/publications/{id}"): _operation(
        "publishAs",
        "Publish under an id, replacing what has it",
        {**_ok("Replaced", "Receipt"), 201: ("New", _json("Receipt"))},
        *_PUBLISHING,
    ),
    ("GET", "/v1/publications"): _operation(
        "listPublications",
        "List live publications",
        _ok("The newest first", "Publications"),
        _parameters(limit=counting(1, 10_000, 100), before=SEQ, publisher=TEXT),
    ),
    ("GET", "/v1/publications/{id}"): _operation(
        "getPublication", "Read a publication", {200: ("Its triples", _opaque(*OFFERS) | _json("Publication"))}
    ),
    ("DELETE", "/v1/publications/{id}"): _operation("retract", "Retract a publication", _ok("Gone", "Retraction")),
    ("PUT", "/v1/subscriptions/{id}"): _operation(
        "register",
        "Make, renew or replace a durable subscription",
        {**_ok("It existed", "SubscriptionReceipt"), 201: ("New", _json("SubscriptionReceipt"))},
        body=_json("SubscriptionRequest"),
    ),
    ("GET", "/v1/subscriptions/{id}"): _operation(
        "getSubscription", "Read a durable subscription", _ok("Its definition and status", "Subscription")
    ),
    ("DELETE", "/v1/subscriptions/{id}"): _operation(
        "unregister", "Delete a durable subscription", _ok("Gone", "Deletion")
    ),
    ("GET", "/v1/subscriptions/{id}/events"): _operation(
        "getEvents",
        "Follow a durable subscription",
        {200: ("Its frames, as /asyncapi.json describes them", _opaque("text/event-stream"))},
        _parameters(since=SEQ) + _parameters("header", **{"Last-Event-ID": SEQ}),
    ),
    ("GET", "/v1/subscriptions/{id}/feed"): _operation(
        "getFeed",
        "Read a durable subscription's answers as Atom",
        {200: ("The newest first", _opaque("application/atom+xml")), 304: ("As `If-None-Match` has it", {})},
        _parameters(limit=counting(1, 10_000, 100)),
    ),
    ("PUT", "/v1/rules/{id}"): _operation(
        "setRule",
        "Make or replace a rule",
        {**_ok("It existed", "RuleReceipt"), 201: ("New", _json("RuleReceipt"))},
        body=_json("RuleRequest"),
    ),
    ("GET", "/v1/rules/{id}"): _operation("getRule", "Read a rule", _ok("Its definition and status", "Rule")),
    ("DELETE", "/v1/rules/{id}"): _operation("deleteRule", "Delete a rule", _ok("Gone", "Deletion")),
    ("GET", "/v1/rules"): _operation(
        "findRules",
        "List rules, or find them by class expressions or by a publication that they apply to",
        _ok("Exact fits first", "Rules"),
        _parameters(kind=RULE_KIND, input=TEXTS, output=TEXTS, publication=TEXT)
        + _parameters(limit=counting(1, 10_000, 100), offset=COUNT),
    ),
    ("GET", "/v1/ontology"): _operation(
        "getOntology",
        "Read the ontology",
        {200: ("At the version in the header `Owlwire-Version`", _opaque("text/turtle") | _json("Ontology"))},
    ),
    ("POST", "/v1/ontology/changes"): _operation(
        "changeOntology",
        "Change the ontology, propose that, or try it",
        {**_ok("A dry run, or nothing to change", "Forecast"), 201: ("Applied or proposed", _json("Change"))},
        body=_json("ChangeRequest"),
    ),
    ("GET", "/v1/ontology/changes"): _operation(
        "listChanges",
        "List the ontology's changes and proposals",
        _ok("The newest first", "Changes"),
        _parameters(state=STATE, term=TEXT, before=SEQ, limit=counting(1, 1000, 20)),
    ),
    ("GET", "/v1/ontology/changes/{id}"): _operation("getChange", "Read a change", _ok("As it is now", "Change")),
    ("DELETE", "/v1/ontology/changes/{id}"): _operation("withdraw", "Withdraw a proposal", _ok("Withdrawn", "Change")),
    ("POST", "/v1/ontology/changes/{id}/approvals"): _operation(
        "approve", "Approve a proposal", _ok("Applied, if this was the last approval that it needed", "Change")
    ),
    ("POST", "/v1/ontology/comments"): _operation(
        "comment", "Comment on a term or a change", {201: ("Kept", _json("Comment"))}, body=_json("CommentRequest")
    ),
    ("GET", "/v1/ontology/comments"): _operation(
        "listComments",
        "List the comments on a term or a change, or all",
        _ok("The oldest first", "Comments"),
        _parameters(term=TEXT, change=SEQ),
    ),
    ("GET", "/v1/ws"): _operation("openSocket", "Open a WebSocket", {101: ("As /asyncapi.json describes it", {})}),
    ("GET", "/sparql"): _operation("query", "Ask once", _ANSWERS, _parameters("query", True, query=QUERY)),
    ("POST", "/sparql"): _operation(
        "queryByPost",
        "Ask once",
        _ANSWERS,
        body={"application/sparql-query": {"schema": QUERY}, "application/x-www-form-urlencoded": _FORM},
    ),
    ("POST", "/v1/explain"): _operation(
        "explain", "Explain an answer", _ok("Its justifications", "Explanation"), body=_json("ExplanationRequest")
    ),
    ("GET", "/v1/terms"): _operation(
        "findTerms",
        "Find terms by what they are called",
        _ok("The best first", "Terms"),
        _parameters(q=TEXT, kind=words("class", "property", "individual"), lang=TEXT, limit=counting(1, 100_000, 20)),
    ),
    ("GET", "/v1/individuals"): _operation(
        "getIndividual",
        "Read an individual",
        _ok("All that is entailed about it", "Individual"),
        _parameters("query", True, iri=noted(TEXT, "In full, or with a prefix.")),
    ),
    ("GET", "/v1/prefixes"): _operation("getPrefixes", "List the prefixes", _ok("Those predeclared", "Prefixes")),
    ("GET", "/v1/node"): _operation("getNode", "See what this node holds", _ok("All, or a fragment", "Node")),
    ("GET", "/metrics"): _operation("getMetrics", "Read the metrics", {200: ("For Prometheus", _opaque("text/plain"))}),
    ("GET", "/healthz"): _operation("checkHealth", "Check that the process serves", _ok("It does", "Alive")),
    ("GET", "/readyz"): _operation("checkReadiness", "Check that the broker is loaded", _ok("It is", "Ready")),
    ("GET", "/openapi.json"): _operation("getOpenApi", "Read this", {200: ("OpenAPI", _opaque("application/json"))}),
    ("GET", "/asyncapi.json"): _operation(
        "getAsyncApi", "Read the description of the streams", {200: ("AsyncAPI", _opaque("application/json"))}
    ),
}

_WEBHOOK = {
    "summary": "A durable subscription's snapshot or delta, signed as Standard Webhooks has it",
    "parameters": _parameters(
        "header", True, **dict.fromkeys(("webhook-id", "webhook-timestamp", "webhook-signature"), TEXT)
    ),
    "requestBody": {"required": True, "content": _json("WebhookMessage")},
    "responses": {"2XX": {"description": "Delivered"}, "default": {"description": "It will be sent again"}},
}

_ACTION = _WEBHOOK | {
    "summary": "A new match of an action, signed in the same way. RDF in the reply is published",
    "requestBody": {"required": True, "content": _json("ActionMessage")},
}
