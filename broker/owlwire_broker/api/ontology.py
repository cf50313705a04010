"""`/v1/ontology`: read and change the ontology, go through its history, approve proposals, and comment."""

import asyncio
from typing import Any
from urllib.parse import urlencode

from aiohttp import web

from ..core import Broker, Edit, Forecast, Outcome, statements_of
from ..errors import MalformedError, NotFoundError, TooLargeError
from ..log.records import Commented, Edited, Patch
from ..settings import Settings
from ..wording import quoted
from . import fields
from .access import Client
from .bindings import read_term
from .bodies import read_object
from .forecasts import describe_effects
from .responses import JsonResponse, negotiate, timestamp

STATES = ("proposed", "applied", "withdrawn")
LONGEST_COMMENT = 10_000


class OntologyRoutes:
    def __init__(self, broker: Broker, settings: Settings) -> None:
        self._broker = broker
        self._editor = broker.ontology
        self._settings = settings

    async def get(self, request: web.BaseRequest, _: Client) -> web.StreamResponse:
        fields.parameters(request)
        media_type = negotiate(request, ("text/turtle", "application/json"))
        version, text = await self._editor.turtle()
        response: web.StreamResponse
        if media_type == "application/json":
            response = JsonResponse({"version": version, "data": text})
        else:
            response = web.Response(text=text, content_type=media_type)
        response.headers.update({"Owlwire-Version": str(version), "Vary": "Accept"})
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    async def change(self, request: web.BaseRequest, client: Client) -> web.StreamResponse:
        fields.parameters(request)
        body = await read_object(request, self._settings)
        result = await self._editor.change(_read_edit(body, client), dry_run=fields.flag(body, "dry_run"))
        created = f"/v1/ontology/changes/{result.edit.id}" if isinstance(result, Outcome) else None
        return JsonResponse(await asyncio.to_thread(self._describe_result, result, client), created=created)

    async def approve(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        result = await self._editor.change(Edit(approves=_number(id), by=client.actor))
        return JsonResponse(await asyncio.to_thread(self._describe_result, result, client))

    async def withdraw(self, request: web.BaseRequest, client: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        edit = await self._editor.withdraw(_number(id), client.actor)
        return JsonResponse(await asyncio.to_thread(self._describe, edit))

    async def get_change(self, request: web.BaseRequest, _: Client, id: str) -> web.StreamResponse:
        fields.parameters(request)
        edit = (await self._editor.history()).edit(_number(id))
        return JsonResponse(await asyncio.to_thread(self._describe, edit))

    async def history(self, request: web.BaseRequest, _: Client) -> web.StreamResponse:
        asked = fields.parameters(request, ("state", "term", "before", "limit"))
        limit, before = fields.digits(asked, "limit", 1, 1000) or 20, fields.digits(asked, "before", 0, fields.LAST_SEQ)
        state = fields.choice(asked, "state", STATES) if "state" in asked else None
        seq, version, edits = await self._editor.edits(limit + 1, before, state, self._term(asked))
        changes = await asyncio.to_thread(lambda: list(map(self._describe, edits[:limit])))
        described = {"seq": seq, "version": version, "approvals": self._settings.approvals}
        return JsonResponse({**described, "more": len(edits) > limit, "changes": changes})

    async def comment(self, request: web.BaseRequest, client: Client) -> web.StreamResponse:
        fields.parameters(request)
        body = await read_object(request, self._settings)
        fields.only(body, ("term", "change", "text"))
        about, text = self._about(body, fields.seq(body, "change")), _remark(body, "text")
        if about is None or text is None:
            raise MalformedError("a comment needs a text, and either a term or a change")
        described = _describe_comment(await self._editor.comment(about, text, client.actor))
        return JsonResponse(described, created="/v1/ontology/comments?" + urlencode(_subject(about)))

    async def comments(self, request: web.BaseRequest, _: Client) -> web.StreamResponse:
        asked = fields.parameters(request, ("term", "change"))
        about = self._about(asked, fields.digits(asked, "change", 0, fields.LAST_SEQ))
        history = await self._editor.history()
        if isinstance(about, int):
            history.edit(about)
        found = sorted(comment for comment in history.comments.values() if about in (None, comment.about))
        return JsonResponse({"seq": self._broker.seq, "comments": list(map(_describe_comment, found))})

    def _term(self, given: fields.Fields) -> str | None:
        text = fields.optional_text(given, "term")
        if text is None:
            return None
        term = read_term(text, self._broker.prefixes)
        if not isinstance(term, str) or term.startswith("_:"):
            raise MalformedError(f"term must be an IRI, in full or with a prefix; got {quoted(text)}")
        return term

    def _about(self, given: fields.Fields, change: int | None) -> str | int | None:
        term = self._term(given)
        if term is not None and change is not None:
            raise MalformedError("give either a term or a change")
        return term or change

    def _describe_result(self, result: Outcome | Forecast, client: Client) -> dict[str, Any]:
        if isinstance(result, Outcome):
            return self._describe(result.edit) | ({"warnings": result.warnings} if result.warnings else {})
        described = {"version": result.version, **self._describe_patch(result.patch), "warnings": result.warnings}
        return described | describe_effects(result, client)

    def _describe(self, edit: Edited) -> dict[str, Any]:
        described = {"id": edit.id, "state": edit.state, "seq": edit.seq if edit.state == "applied" else None}
        described |= {"author": edit.author, "time": timestamp(edit.time), "closed_at": timestamp(edit.closed_at)}
        described |= {"comment": edit.comment, "reverts": edit.reverts}
        return {**described, "approvers": edit.approvers, **self._describe_patch(edit.patch)}

    def _describe_patch(self, patch: Patch) -> dict[str, str]:
        added, removed = (side.turtle(self._broker.prefixes) for side in statements_of(patch))
        return {"added": added, "removed": removed}


def _read_edit(body: fields.Fields, client: Client) -> Edit:
    fields.only(body, ("add", "remove", "ontology", "revert", "comment", "version", "dry_run"))
    add, remove, whole = (fields.optional_text(body, field) for field in ("add", "remove", "ontology"))
    reverts = fields.seq(body, "revert")
    if [(add, remove) != (None, None), whole is not None, reverts is not None].count(True) != 1:
        raise MalformedError("a change has add and remove, or one of them; or else ontology; or else revert")
    if whole is not None and not whole.strip():
        raise MalformedError("ontology is empty, which would remove everything")
    comment, version = _remark(body, "comment"), fields.seq(body, "version")
    return Edit(add or "", remove or "", whole, reverts, None, comment, version, client.actor)


def _remark(body: fields.Fields, field: str) -> str | None:
    text = fields.optional_text(body, field) or ""
    if len(text) > LONGEST_COMMENT:
        raise TooLargeError(f"{field} is over {LONGEST_COMMENT:,} characters")
    return text if text.strip() else None


def _number(id: str) -> int:
    if not (id.isascii() and id.isdigit() and len(id) < 19):
        raise NotFoundError(f"the ontology has no change {quoted(id)}")
    return int(id)


def _subject(about: str | int) -> dict[str, str | int]:
    return {"change" if isinstance(about, int) else "term": about}


def _describe_comment(comment: Commented) -> dict[str, Any]:
    return {**_subject(comment.about), "author": comment.author, "time": timestamp(comment.time), "text": comment.text}
