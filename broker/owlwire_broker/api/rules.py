"""`/v1/rules`: set, read, find and delete rules."""

import contextlib
from typing import Any
from urllib.parse import quote

from aiohttp import web

from ..core import Broker, Inquiry, Standing
from ..errors import BrokerError
from ..settings import Settings
from ..webhooks import Sender
from . import fields
from .access import Client
from .bindings import bindings
from .bodies import read_object
from .responses import JsonResponse, timestamp
from .rule_texts import KINDS, read_rule

STAGES = ("waiting", "due", "done", "refused", "stopped")


class RuleRoutes:
    def __init__(self, broker: Broker, settings: Settings, sender: Sender) -> None:
        self._broker = broker
        self._settings = settings
        self._sender = sender

    async def put(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        fields.checked_name(id, "id")
        text = read_rule(await read_object(request, self._settings), self._sender.check)
        receipt = await self._broker.set_rule(id, text, client.actor)
        described: dict[str, object] = {"id": id, "seq": receipt.seq}
        if text.url is not None:
            described["webhook"] = {"url": text.url, "secret": receipt.secret}
        warnings = []
        with contextlib.suppress(BrokerError):  # The rule is set, even if someone has deleted it since.
            warnings = await self._broker.lint(text.query)
            if violations := (await self._broker.rule(id)).violations:
                warnings.append(f"the live data already has {violations:,} violation{'s' * (violations > 1)}")
        if warnings:
            described["warnings"] = warnings
        return JsonResponse(described, created=None if receipt.replaced else "/v1/rules/" + quote(id, safe=""))

    async def get(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        return JsonResponse(_describe(await self._broker.rule(id), client))

    async def list(self, request: web.BaseRequest, client: Client) -> web.StreamResponse:
        asked = fields.parameters(request, ("kind", "publication", "limit", "offset"), lists=("input", "output"))
        publication = fields.optional_text(asked, "publication")
        if publication is not None:
            client.require("subscribe")
        kind = fields.choice(asked, "kind", KINDS) if "kind" in asked else None
        inquiry = Inquiry(kind, fields.texts(asked, "input"), fields.texts(asked, "output"))
        limit = fields.digits(asked, "limit", 1, 10_000) or 100
        offset = fields.digits(asked, "offset", 0, fields.LAST_SEQ) or 0
        total, page = await self._broker.rules(inquiry, publication, slice(offset, offset + limit))
        rules = [
            _describe(standing, client) | ({} if is_exact is None else {"fit": "exact" if is_exact else "subsumed"})
            for standing, is_exact in page
        ]
        more = total > offset + limit
        return JsonResponse({"seq": self._broker.seq, "total": total, "more": more, "rules": rules})

    async def delete(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        receipt = await self._broker.set_rule(id, None, client.actor)
        return JsonResponse({"id": id, "seq": receipt.seq})


def _describe(standing: Standing, client: Client) -> dict[str, Any]:
    """Rows and errors quote the data, and a URL may hold a secret, so they take a role."""
    rule, text, sees_data = standing.rule, standing.rule.text, not client.roles.isdisjoint(("subscribe", "edit"))
    described: dict[str, Any] = {"id": rule.id, "seq": rule.seq, "owner": rule.owner, "from_file": rule.is_from_file}
    described |= {"kind": text.kind, "query": text.query, "description": text.description}
    described |= {"input": text.inputs, "output": text.outputs}
    described["error"] = standing.error and (standing.error if sees_data else "it is suspended")
    if text.kind == "constraint":
        rows = bindings(standing.variables, standing.first_violations if sees_data else ())
        described |= {
            "message": text.message,
            "violations": standing.violations,
            "vars": standing.variables,
            "rows": rows,
        }
    if standing.calls is not None:
        described |= {"webhook": text.url if "edit" in client.roles else None}
        described |= {"ttl": text.ttl, "after": text.after, "join": text.join}
        described["calls"] = {stage: standing.calls[stage] for stage in STAGES}
        described["troubles"] = [
            {"match": bindings(standing.variables, [call.row])[0], "stage": call.stage, "error": call.error}
            | {"failures": call.failures, "retry_at": timestamp(call.retry_at)}
            for call in standing.first_troubled
            if sees_data
        ]
    return described
