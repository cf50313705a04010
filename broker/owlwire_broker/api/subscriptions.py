"""`/v1/subscriptions`: make, read and delete durable subscriptions."""

from urllib.parse import quote

from aiohttp import web

from ..core import Broker, Durable, Register
from ..settings import Settings
from ..webhooks import Sender
from . import fields
from .access import Client
from .bodies import read_object
from .responses import JsonResponse, timestamp


class SubscriptionRoutes:
    def __init__(self, broker: Broker, settings: Settings, sender: Sender) -> None:
        self._broker = broker
        self._settings = settings
        self._sender = sender

    async def put(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        fields.checked_name(id, "id")
        asked = await read_object(request, self._settings)
        fields.only(asked, ("query", "ttl", "match", "webhook"))
        query, (url, secret) = fields.text(asked, "query"), fields.webhook(asked, self._sender.check)
        change = Register(id, query, fields.match(asked), fields.ttl(asked), url, secret, client.actor)
        warnings = await self._broker.lint(query)
        receipt = await self._broker.register(change)
        described: dict[str, object] = {"id": id, "seq": receipt.seq, "expires_at": timestamp(receipt.expires_at)}
        if url is not None:
            described["webhook"] = {"url": url, "secret": receipt.secret}
        if warnings:
            described["warnings"] = warnings
        return JsonResponse(described, created=None if receipt.replaced else "/v1/subscriptions/" + quote(id, safe=""))

    async def get(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        durable = await self._broker.durable(id, client.actor)
        definition = durable.definition
        described = {
            "id": definition.id,
            "owner": definition.owner,
            "query": definition.query,
            "match": definition.match,
            "vars": definition.variables,
            "expires_at": timestamp(definition.expires_at),
            "seq": self._broker.seq,
            "resumable_since": durable.floor,
            "error": durable.failure,
            "webhook": _webhook_status(durable),
        }
        return JsonResponse(described)

    async def delete(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        receipt = await self._broker.unregister(id, client.actor)
        return JsonResponse({"id": receipt.id, "seq": receipt.seq})


def _webhook_status(durable: Durable) -> dict[str, object] | None:
    if durable.hook is None:
        return None
    progress = durable.hook.progress
    return {
        "url": durable.hook.url,
        "delivered_seq": None if progress.stage == "snapshot" else progress.seq,
        "delivered_at": timestamp(progress.delivered_at),
        "pending": len(durable.history) - durable.place_after(progress.seq),
        "failures": progress.failures,
        "error": progress.error,
        "retry_at": timestamp(progress.retry_at),
        "gaps": progress.gaps,
    }
