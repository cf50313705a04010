"""The OpenAPI and AsyncAPI documents, held to a running broker."""

import json
from functools import reduce

import pytest
from jsonschema import Draft7Validator, Draft202012Validator
from openapi_spec_validator import validate

from owlwire_broker.api.session import _FIELDS
from owlwire_broker.tokens import read_tokens
from tests.broker.newsroom import JUNK, SAFE, SCOOPS, SELL, STORIES, row, stories
from tests.broker.receivers import receiving
from tests.broker.running import serving

FEED = "<rss><channel><title>Desk</title><item><title>A</title></item></channel></rss>"
JSON = {"Accept": "application/json"}
PUBLICATION, SUBSCRIPTION, RULE = "/v1/publications/{id}", "/v1/subscriptions/{id}", "/v1/rules/{id}"
CHANGES, COMMENTS = "/v1/ontology/changes", "/v1/ontology/comments"
TOKENS = read_tokens([{"name": role, "secret": role, "roles": [role]} for role in ("admin", "edit")])


def admits(document, schema, value, validator=Draft202012Validator):
    return validator({**schema, "components": document["components"]}).is_valid(value)


def fits(document, schema, value, validator=Draft202012Validator):
    """Whether it is admitted with no field that is not described."""
    return admits({"components": closed(document["components"])}, closed(schema), value, validator)


def closed(node):
    if isinstance(node, list):
        return list(map(closed, node))
    if not isinstance(node, dict):
        return node
    default = {"additionalProperties": False} if node.get("type") == "object" else {}
    return default | {name: closed(part) for name, part in node.items()}


def operations(document):
    return {(method.upper(), path): each for path, item in document["paths"].items() for method, each in item.items()}


def resolved(document, node):
    while "$ref" in node:
        node = reduce(dict.__getitem__, node["$ref"].split("/")[1:], document)
    return node


@pytest.fixture
async def receiver():
    async with receiving() as receiver:
        yield receiver


@pytest.fixture
async def running(receiver):
    async with (
        serving(tokens=TOKENS, webhooks=receiver.settings(), max_answers=1500, approvals=1) as running,
        running.holding("admin") as admin,
    ):
        yield admin


@pytest.fixture
async def openapi(running):
    return (await running.call("GET", "/openapi.json"))[1]


async def test_openapi_is_valid_and_has_every_route_but_the_consoles(running, openapi):
    validate(openapi)
    routes = {(r.method, r.path) for r in running.api.routes if r.path != "/" and not r.path.startswith("/console/")}
    assert set(operations(openapi)) == routes


async def test_what_it_says_of_tokens_and_parameters_is_so(running, openapi):
    async with running.holding("edit") as editor:
        for (method, path), operation in operations(openapi).items():
            path, roles = path.replace("{id}", "p"), operation.get("security", [{}])[0].get("token")
            async with running.http.request(method, path, headers={"Authorization": "Bearer none"}) as response:
                assert (response.status == 401) == (roles is not None), path
            async with editor.http.request(method, path) as response:
                assert (response.status == 403) == (roles not in (None, [], ["edit"])), path
            named = {each["name"] for each in operation["parameters"] if each["in"] == "query"}
            if named and method != "HEAD" and path != "/sparql":
                named |= {"access_token" for scheme in operation["security"] if "tokenInUrl" in scheme}
                _, problem = await running.call(method, path, params={"_": ""})
                assert set(problem["detail"].partition("expected one of ")[2].split(", ")) == named, path


async def test_every_described_reply_is_one_that_the_broker_gives(running, openapi, receiver):
    described, seen = operations(openapi), set()

    async def call(method, path, id="p", **options):
        operation = described[method, path]
        if "json" in options:
            schema, body = operation["requestBody"]["content"]["application/json"]["schema"], options["json"]
            assert fits(openapi, schema, body) and not admits(openapi, schema, body | {"stray": 1})
        async with running.http.request(method, path.replace("{id}", id), **options) as response:
            status = str(response.status) if response.ok else "default"
            seen.add((method, path, status))
            content = operation["responses"][status].get("content")
            if content and (schema := content[response.content_type].get("schema")):
                body = await response.json(content_type=None)
                assert fits(openapi, schema, body) and not fits(openapi, schema, body | {"stray": 1}), body
                assert admits(openapi, schema, body | {"stray": 1})
        if method == "GET" and ("HEAD", path) in described:
            await call("HEAD", path, id, **options)
        return response

    for _ in range(2):
        await call("PUT", PUBLICATION, data=SELL + JUNK, params={"ttl": "1h"})
        await call("PUT", SUBSCRIPTION, json={"query": STORIES, "match": "publications", "webhook": receiver.url})
    await call("PUT", SUBSCRIPTION, "typo", json={"query": "SELECT ?x { ?x a :Stroy }", "ttl": 600})
    await call("PUT", PUBLICATION, "feed", data=FEED)
    for data in (stories(1100) + ':s0 rdfs:comment "a"@en, 1 .', SAFE, ":a :b"):
        await call("POST", "/v1/publications", data=data)
    for id in ("p", "feed", "typo"):
        await call("GET", PUBLICATION, id, headers=JSON)
        await call("GET", SUBSCRIPTION, id)
    for query in ("SELECT * { :s0 rdfs:comment ?x }", "ASK { ?x a :Stroy }", "DESCRIBE :Zephyr"):
        await call("GET", "/sparql", params={"query": query})
        await call("POST", "/sparql", data={"query": query}, headers=JSON)
    await running.rule("told", "derive", "CONSTRUCT { ?x a :Told } { ?x a :RiskyCompany }")
    await call("POST", "/v1/explain", json={"query": "SELECT ?x { ?x a :Told }", "answer": row("Zephyr")})
    await call("GET", "/v1/individuals", params={"iri": ":s0"})
    feed = await call("GET", SUBSCRIPTION + "/feed")
    await call("GET", SUBSCRIPTION + "/feed", headers={"If-None-Match": feed.headers["ETag"]})
    await call("GET", SUBSCRIPTION + "/events")
    for path in ("/v1/publications", "/v1/terms", "/v1/prefixes", "/metrics", "/healthz", "/readyz", PUBLICATION):
        await call("GET", path)
    for path in ("/v1/node", "/openapi.json", "/asyncapi.json"):
        await call("GET", path)
    tried = {"constraint": {"message": "No."}, "action": {"webhook": receiver.url + "/act", "input": "Story"}}
    for kind, more in [*tried.items()] * 2:
        await call("PUT", RULE, kind, json={"kind": kind, "query": f"SELECT ?x {{ ?x a :{kind.title()} }}", **more})
        await call("GET", RULE, kind)
    await call("GET", "/v1/rules", params={"input": "Story"})
    await call("POST", "/v1/publications", data=":x a :Constraint .")
    await call("DELETE", RULE, "constraint")
    await running.publish("more", stories(500, "t"))
    frames = await receiver.frames(4)
    frames = frames.copy()
    await running.publish("act", ":x a :Action .")
    action = openapi["webhooks"]["action"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    assert fits(openapi, action, (await receiver.frames(5))[-1])
    await call("POST", CHANGES, json={"add": ":Action rdfs:subClassOf :Constraint .", "version": 0, "dry_run": True})
    await call("POST", CHANGES, json={"add": ":Zephyr a :Action .", "dry_run": True})
    async with running.holding("edit") as editor:
        theirs = await editor.edit(add=SCOOPS)
    await call("POST", CHANGES + "/{id}/approvals", str(theirs["id"]))
    ours = await (await call("POST", CHANGES, json={"revert": theirs["id"], "comment": "No."})).json()
    await call("DELETE", CHANGES + "/{id}", str(ours["id"]))
    await call("GET", CHANGES + "/{id}", str(ours["id"]))
    for about in ({"term": ":Scoop"}, {"change": ours["id"]}):
        await call("POST", COMMENTS, json={"text": "Why?", **about})
    for path in ("/v1/ontology", CHANGES, COMMENTS):
        await call("GET", path, headers=JSON)
    for path in (PUBLICATION, SUBSCRIPTION):
        await call("DELETE", path)

    promised = {(*key, status) for key, each in described.items() for status in each["responses"]}
    assert {each for each in promised - seen if each[2] != "default"} == {("GET", "/v1/ws", "101")}
    webhook = openapi["webhooks"]["subscription"]["post"]
    assert [frame["type"] for frame in frames] == ["snapshot", "delta", "delta", "end"]
    assert all(fits(openapi, webhook["requestBody"]["content"]["application/json"]["schema"], each) for each in frames)
    assert {each["name"] for each in webhook["parameters"]} <= receiver.calls[0].headers.keys()


async def test_every_described_frame_is_one_that_passes_and_none_other_does(running):
    _, document = await running.call("GET", "/asyncapi.json")

    def messages(operation):
        return [resolved(document, each) for each in document["operations"][operation]["messages"]]

    def names(operation, frames):
        found = set()
        for frame in frames:
            [message] = [m for m in messages(operation) if admits(document, m["payload"], frame, Draft7Validator)]
            assert fits(document, message["payload"], frame, Draft7Validator), frame
            found.add(message["name"])
        return found

    await running.register("d", STORIES, match="publications")
    events = await running.http.get(document["channels"]["events"]["address"].format(id="d"))
    socket = await running.socket()
    requests = [
        {"op": "subscribe", "id": "s", "query": "SELECT ?x { ?x a :Stroy }", "ttl": "1h"},
        {"op": "subscribe", "id": 2, "subscription": "d"},
        {"op": "publish", "id": 3, "data": stories(1100), "publication": "p", "ttl": 600},
        {"op": "publish", "id": 4, "data": FEED, "format": "application/rss+xml", "base": "https://example.org/"},
        {"op": "publish", "id": 5, "data": SELL + JUNK + SAFE},
        {"op": "publish", "id": 6, "data": stories(500, "t")},
        {"op": "retract", "id": 7, "publication": "p"},
        {"op": "unsubscribe", "id": "s"},
        {"op": "sync", "id": 8, "seq": 1},
    ]
    for request in (*requests, "nonsense"):
        await socket.ws.send_json(request)
    frames = [await socket.receive()]
    while frames[-1]["type"] != "synced":
        frames.append(await socket.receive())
    sent = [json.loads(line[5:]) for line in (await events.text()).splitlines() if line.startswith("data:")]

    for operation, passed in {"requests": requests, "frames": frames, "events": sent}.items():
        assert names(operation, passed) == {message["name"] for message in messages(operation)}
    taken = {}
    for shape in (message["payload"]["properties"] for message in messages("requests")):
        taken.setdefault(shape["op"]["enum"][0], set()).update(shape)
    assert taken == _FIELDS
    server = document["servers"]["socket"]
    assert f"{server['protocol']}://{server['host']}" == running.url.replace("http", "ws")
