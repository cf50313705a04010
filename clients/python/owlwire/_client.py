"""The asyncio client: one method for each thing that a broker does."""

import io
import typing
from collections.abc import AsyncGenerator, Iterable, Mapping
from ssl import SSLContext
from typing import Self, TypeAlias
from urllib.parse import quote

from . import _wire as wire
from ._durations import Duration, seconds
from ._errors import OwlwireError
from ._individual import Individual
from ._link import Link
from ._ontology import Change, Comment, Forecast, Ontology
from ._results import (
    Answers,
    Delta,
    Entry,
    Explanation,
    Node,
    Page,
    Publication,
    PublicationSummary,
    Receipt,
    Registration,
    Status,
)
from ._rules import Rule, RuleReceipt
from ._subscription import Attachment, Query, Subscription
from ._terms import IRI, BlankNode, Term
from ._triples import as_term, write_iri, write_triples
from ._values import Value
from ._view import View, Views

Match: TypeAlias = typing.Literal["answers", "publications"]
Kind: TypeAlias = typing.Literal["derive", "constraint", "action"]

_CHANGES, _COMMENTS = "/v1/ontology/changes", "/v1/ontology/comments"


class AsyncClient:
    """Talks to the broker at `url`, else at `$OWLWIRE_URL`, else on this machine's port 8642.

    `token` is the secret to send, else `$OWLWIRE_TOKEN`. `ssl` says whom to trust, if not the system's authorities.
    `reconnect_for` is how long a subscription tries to get over an outage; by default it never gives up.

    Use it in `async with`, or call `close`. Calls may run concurrently. They wait for as long as the broker reasons:
    wrap one in `asyncio.timeout` to bound it.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        ssl: SSLContext | None = None,
        reconnect_for: Duration | None = None,
    ) -> None:
        self._link = Link(url, token, ssl)
        self._patience = seconds(reconnect_for, "reconnect_for")
        self._views = Views()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """End every subscription and view. The client cannot be used again."""
        await self._link.close()
        await self._views.close()

    async def publish(
        self,
        data: str | bytes | Iterable[tuple[object, object, object]],
        *,
        id: str | None = None,
        format: str | None = None,
        base: str | None = None,
        ttl: Duration | None = None,
        publisher: str | None = None,
        on_conflict: typing.Literal["reject", "replace"] | None = None,
    ) -> Receipt:
        """Publish RDF, a feed, an rdflib graph or triples, in place of the live publication `id` if there is one.

        `format` is a document's media type; without it the broker tells the syntax from the content. `base` resolves
        relative IRIs. `ttl` is seconds, a timedelta or a text such as `"10m"`. Raises InconsistentError on a
        contradiction, unless `on_conflict="replace"` can resolve it by retracting the publisher's older publications.
        Raises ConstraintError if it would add a violation of a constraint.
        """
        if not isinstance(data, str | bytes | bytearray | memoryview):
            if not isinstance(data, Iterable):
                raise OwlwireError(f"{data!r} is not text, bytes, a graph or triples; read a file before publishing it")
            data, format = write_triples(data), "text/turtle"
        if isinstance(data, str):
            # The charset overrides whatever encoding an XML declaration in the text claims.
            data, format = data.encode(), (format or "text/plain").partition(";")[0] + "; charset=utf-8"
        body, _ = await self._link.call(
            "POST" if id is None else "PUT",
            "/v1/publications" if id is None else _path("publications", id),
            params={"base": base, "ttl": seconds(ttl, "ttl"), "publisher": publisher, "on_conflict": on_conflict},
            data=io.BytesIO(data),
            headers={"Content-Type": format or "application/octet-stream"},
        )
        return wire.read_receipt(body)

    async def retract(self, id: str) -> int:
        """Withdraw a publication, and return the `seq` of that change. Raises NotFoundError if it is not live."""
        body, _ = await self._link.call("DELETE", _path("publications", id))
        return int(body["seq"])

    async def get(self, id: str) -> Publication:
        """Raises NotFoundError if it is not live."""
        body, _ = await self._link.call("GET", _path("publications", id))
        return wire.read_publication(body)

    async def publications(
        self, *, publisher: str | None = None, before: int | None = None, limit: int = 100
    ) -> Page[PublicationSummary]:
        """The live publications, newest first. A feed counts as one. `before` is a `seq`."""
        params = {"publisher": publisher, "before": before, "limit": limit}
        body, _ = await self._link.call("GET", "/v1/publications", params=params)
        return wire.read_publications(body)

    async def query(self, query: str) -> Answers:
        """Answer a query once. The rows of CONSTRUCT and DESCRIBE bind `subject`, `predicate` and `object`."""
        headers = {"Content-Type": "application/sparql-query"}
        return wire.read_answers(*await self._link.call("POST", "/sparql", data=query.encode(), headers=headers))

    async def explain(self, query: str, answer: Mapping[str, Term | Value], *, limit: int | None = None) -> Explanation:
        """Why `answer` answers `query`. It is a Row, or maps variables to terms, values or Turtle such as `":Acme"`."""
        row = {name: term if type(term) is str else wire.write_term(as_term(term)) for name, term in answer.items()}
        body, _ = await self._link.call("POST", "/v1/explain", json={"query": query, "answer": row, "limit": limit})
        return wire.read_explanation(body)

    async def terms(
        self,
        text: str = "",
        *,
        kind: typing.Literal["class", "property", "individual"] | None = None,
        language: str | None = None,
        limit: int = 20,
    ) -> Page[Entry]:
        """The terms with a label, a synonym or a local name like `text`, best first."""
        params = {"q": text, "kind": kind, "lang": language, "limit": limit}
        body, _ = await self._link.call("GET", "/v1/terms", params=params)
        return wire.read_entries(body)

    async def individual(self, iri: str | Term) -> Individual:
        """All that is entailed about a term, an IRI or a name such as `":Acme"`. Raises NotFoundError if nothing is."""
        if type(iri) is not str:
            term = as_term(iri)
            if not isinstance(term, IRI | BlankNode):
                raise OwlwireError(f"{iri!r} is a literal, not an individual")
            iri = write_iri(term) if isinstance(term, IRI) else str(term)
        body, _ = await self._link.call("GET", "/v1/individuals", params={"iri": iri})
        return wire.read_individual(body, await self.prefixes())

    async def prefixes(self) -> dict[str, str]:
        """The namespaces that queries and publications may use without declaring them."""
        body, _ = await self._link.call("GET", "/v1/prefixes")
        return dict(body["prefixes"])

    async def node(self) -> Node:
        """Whether the node that answers decides changes, and what it holds if it is a fragment."""
        body, _ = await self._link.call("GET", "/v1/node")
        return wire.read_node(body)

    def subscribe(
        self, query: str, *, ttl: Duration | None = None, match: Match = "answers"
    ) -> AsyncGenerator[Delta, None]:
        """Yield the current answers, then an exact delta for each change to them.

        The subscription starts with the iteration, and ends when `ttl` runs out or the generator is closed. After an
        outage, one delta sums up what was missed. It raises RefusedError if the query is refused or becomes too hard.
        """
        return Subscription(self._link, Query(query, match, seconds(ttl, "ttl")), self._patience).deltas()

    async def view(self, query: str, *, match: Match = "answers") -> View:
        """A set of the query's answers that keeps itself current until it is closed."""
        return await self._views.open(Subscription(self._link, Query(query, match), self._patience))

    async def sync(self) -> None:
        """Wait until each open view shows every change that has been acknowledged so far."""
        await self._views.sync()

    async def register(
        self,
        id: str,
        query: str,
        *,
        ttl: Duration | None = None,
        match: Match = "answers",
        webhook: str | None = None,
        secret: str | None = None,
    ) -> Registration:
        """Make, renew or replace a durable subscription. Safe to repeat.

        `webhook` is a URL to post its deltas to. They are signed with `secret`, or else with one that the broker makes.
        """
        hook = wire.write_webhook(webhook, secret)
        asked = {"query": query, "ttl": seconds(ttl, "ttl"), "match": match, "webhook": hook}
        body, _ = await self._link.call("PUT", _path("subscriptions", id), json=asked)
        return wire.read_registration(body)

    async def unregister(self, id: str) -> int:
        """Delete a durable subscription, and return the `seq` of that change. Raises NotFoundError if there is none."""
        body, _ = await self._link.call("DELETE", _path("subscriptions", id))
        return int(body["seq"])

    async def status(self, id: str) -> Status:
        """How a durable subscription is doing. Raises NotFoundError if there is none."""
        body, _ = await self._link.call("GET", _path("subscriptions", id))
        return wire.read_status(body)

    def attach(self, id: str, *, since: int | None = None) -> AsyncGenerator[Delta, None]:
        """Yield a durable subscription's deltas after the `seq` `since`.

        Without `since`, or if those deltas are no longer kept, a snapshot comes. After an outage, each delta that was
        missed comes in turn. Raises NotFoundError when the subscription is deleted, is replaced or expires.
        """
        return Subscription(self._link, Attachment(id, since, self.status), self._patience).deltas()

    async def set_rule(
        self,
        id: str,
        kind: Kind,
        query: str,
        *,
        description: str | None = None,
        input: str | Iterable[str] = (),
        output: str | Iterable[str] = (),
        message: str | None = None,
        webhook: str | None = None,
        secret: str | None = None,
        ttl: Duration | None = None,
        after: str | Iterable[str] = (),
        join: typing.Literal["all", "any"] | None = None,
    ) -> RuleReceipt:
        """Make or replace a rule, or put a suspended one back in force. Safe to repeat.

        `input` and `output` are class expressions to find it by. `message` is what a constraint refuses with. An action
        calls `webhook`, once `all` or `any` of the actions that it comes `after` are done; its replies live for `ttl`.
        """
        asked = {
            "kind": kind,
            "query": query,
            "description": description,
            "input": _texts(input),
            "output": _texts(output),
            "message": message,
            "webhook": wire.write_webhook(webhook, secret),
            "ttl": seconds(ttl, "ttl"),
            "after": _texts(after),
            "join": join,
        }
        given = {name: value for name, value in asked.items() if value is not None}
        body, _ = await self._link.call("PUT", _path("rules", id), json=given)
        return wire.read_rule_receipt(body)

    async def get_rule(self, id: str) -> Rule:
        """A rule, and how it is doing. Raises NotFoundError if there is none."""
        body, _ = await self._link.call("GET", _path("rules", id))
        return wire.read_rule(body)

    async def delete_rule(self, id: str) -> int:
        """Delete a rule, and return the `seq` of that change. Raises NotFoundError if there is none."""
        body, _ = await self._link.call("DELETE", _path("rules", id))
        return int(body["seq"])

    async def rules(
        self,
        *,
        kind: Kind | None = None,
        input: str | Iterable[str] = (),
        output: str | Iterable[str] = (),
        publication: str | None = None,
        offset: int = 0,
        limit: int = 100,
    ) -> Page[Rule]:
        """The rules in the order of their ids, or those that fit, best first. `offset` is how many to pass over.

        `input` is the class expressions that you have, and `output` those that you want. `publication` is the id of
        one that must have a member of each of a rule's inputs.
        """
        params = {"kind": kind, "input": _texts(input), "output": _texts(output), "publication": publication}
        body, _ = await self._link.call("GET", "/v1/rules", params={**params, "offset": offset, "limit": limit})
        return Page(seq=body["seq"], items=tuple(map(wire.read_rule, body["rules"])), more=body["more"])

    async def ontology(self) -> Ontology:
        """The live ontology as Turtle, with its version."""
        body, _ = await self._link.call("GET", "/v1/ontology", headers={"Accept": "application/json"})
        return Ontology(version=body["version"], data=body["data"])

    async def change_ontology(
        self,
        *,
        add: str | None = None,
        remove: str | None = None,
        ontology: str | None = None,
        revert: int | None = None,
        comment: str | None = None,
        version: int | None = None,
    ) -> Change | None:
        """Change the ontology, or propose that if the broker wants approvals. None if there is nothing to change.

        Give Turtle to `add` and `remove`, or the whole `ontology` as it is to be, or the id of a change to `revert`.
        With `version`, it is refused as `stale` unless the ontology is still at that. Raises InconsistentError or
        ConstraintError if the live publications do not fit it.
        """
        asked = {"add": add, "remove": remove, "ontology": ontology, "revert": revert, "version": version}
        body, _ = await self._link.call("POST", _CHANGES, json=asked | {"comment": comment})
        return wire.read_change(body) if "id" in body else None

    async def forecast(
        self,
        *,
        add: str | None = None,
        remove: str | None = None,
        ontology: str | None = None,
        revert: int | None = None,
        version: int | None = None,
    ) -> Forecast:
        """A dry run of `change_ontology`: what it would do, and to which subscriptions. It raises as that would."""
        asked = {"add": add, "remove": remove, "ontology": ontology, "revert": revert, "version": version}
        body, _ = await self._link.call("POST", _CHANGES, json=asked | {"dry_run": True})
        return wire.read_forecast(body)

    async def changes(
        self,
        *,
        state: typing.Literal["proposed", "applied", "withdrawn"] | None = None,
        term: str | None = None,
        before: int | None = None,
        limit: int = 20,
    ) -> Page[Change]:
        """The ontology's history, newest first. `term` is an IRI or a name such as `":Acme"`, and `before` an id."""
        params = {"state": state, "term": _name(term), "before": before, "limit": limit}
        body, _ = await self._link.call("GET", _CHANGES, params=params)
        return Page(seq=body["seq"], items=tuple(map(wire.read_change, body["changes"])), more=body["more"])

    async def get_change(self, id: int) -> Change:
        """Raises NotFoundError if there is none."""
        body, _ = await self._link.call("GET", f"{_CHANGES}/{id:d}")
        return wire.read_change(body)

    async def approve(self, id: int) -> Change:
        """Approve a proposal. The last approval that it needs applies it, and raises as `change_ontology` does."""
        body, _ = await self._link.call("POST", f"{_CHANGES}/{id:d}/approvals")
        return wire.read_change(body)

    async def withdraw(self, id: int) -> Change:
        """Withdraw a proposal of one's own."""
        body, _ = await self._link.call("DELETE", f"{_CHANGES}/{id:d}")
        return wire.read_change(body)

    async def comment(self, about: str | int, text: str) -> Comment:
        """Comment on a term, or on the change with this id."""
        body, _ = await self._link.call("POST", _COMMENTS, json={**_subject(about), "text": text})
        return wire.read_comment(body)

    async def comments(self, about: str | int | None = None) -> Page[Comment]:
        """Those on a term, those on the change with this id, or all. The oldest comes first."""
        body, _ = await self._link.call("GET", _COMMENTS, params=_subject(about))
        return Page(seq=body["seq"], items=tuple(map(wire.read_comment, body["comments"])), more=False)


def _name(term: str | None) -> str | None:
    return write_iri(term) if isinstance(term, IRI) else term


def _subject(about: str | int | None) -> dict[str, str | int | None]:
    return {"change": about} if isinstance(about, int) else {"term": _name(about)}


def _texts(given: str | Iterable[str]) -> list[str] | None:
    return [given] if isinstance(given, str) else list(given) or None


def _path(collection: str, id: str) -> str:
    if not id:
        raise OwlwireError("an id cannot be empty")
    return f"/v1/{collection}/{quote(id, safe='')}"
