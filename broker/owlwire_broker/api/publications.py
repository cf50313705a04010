"""`/v1/publications`: publish, replace, read and retract."""

import asyncio
from urllib.parse import quote

from aiohttp import web

from owlwire_reasoning import to_ntriples

from ..core import Broker, Publication
from ..settings import Settings
from . import fields
from .access import Client
from .bodies import read_body
from .responses import JsonResponse, negotiate, receipt_fields, timestamp

# N-Triples is a subset of the two syntaxes beside it, so one text serves for all three.
OFFERS = ("text/turtle", "application/n-triples", "application/n-quads", "application/json", "text/plain")


class PublicationRoutes:
    def __init__(self, broker: Broker, settings: Settings) -> None:
        self._broker = broker
        self._settings = settings

    async def post(self, request: web.BaseRequest, client: Client) -> web.StreamResponse:
        return await self._publish(request, client, None)

    async def put(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        return await self._publish(request, client, fields.checked_name(id, "id"))

    async def delete(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        receipt = await self._broker.retract(id, client.actor)
        return JsonResponse({"id": receipt.id, "seq": receipt.seq, "affected": receipt.affected})

    async def list(self, request: web.BaseRequest, client: Client) -> web.StreamResponse:
        asked = fields.parameters(request, ("limit", "before", "publisher"))
        publisher = fields.optional_text(asked, "publisher")
        if "subscribe" not in client.roles:
            publisher = client.publishing_as(publisher).name
        most = fields.digits(asked, "limit", 1, 10_000) or 100
        before = fields.digits(asked, "before", 0, fields.LAST_SEQ)
        total, newest = await self._broker.publications(most + 1, before, publisher)
        page = {"total": total, "more": len(newest) > most, "publications": [*map(_summary, newest[:most])]}
        return JsonResponse({"seq": self._broker.seq, **page})

    async def get(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        publication, items = await self._broker.publication(id)
        if "subscribe" not in client.roles:
            client.actor.require_ownership("publication", publication.id, publication.publisher)
        media_type = negotiate(request, OFFERS)
        text = await asyncio.to_thread(
            lambda: "".join(to_ntriples(each.document().triples) for each in (publication, *items))
        )
        headers = {"Vary": "Accept", "X-Content-Type-Options": "nosniff"}
        if media_type != "application/json":
            return web.Response(text=text, content_type=media_type, headers=headers)
        described = _summary(publication) | {"format": "application/n-triples", "data": text}
        if items:
            described["items"] = [*map(_summary, items)]
        if publication.feed is not None:
            described["feed"] = publication.feed
        response = JsonResponse(described)
        response.headers.update(headers)
        return response

    async def _publish(self, request: web.BaseRequest, client: Client, id: str | None) -> web.StreamResponse:
        options = fields.parameters(request, fields.PUBLISH_OPTIONS)
        body = await read_body(request, self._settings)
        receipt = await self._broker.publish(
            fields.publish_change(id, body, request.headers.get("Content-Type"), options, client)
        )
        created = None if id and receipt.replaced else "/v1/publications/" + quote(receipt.id, safe="")
        return JsonResponse({"id": receipt.id, **receipt_fields(receipt)}, created=created)


def _summary(publication: Publication) -> dict[str, object]:
    id, seq, publisher, expires_at, *_ = publication
    return {"id": id, "seq": seq, "publisher": publisher, "expires_at": timestamp(expires_at)}
