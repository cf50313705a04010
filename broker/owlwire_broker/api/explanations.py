"""`/v1/explain`: the minimal sets of axioms and assertions behind one answer."""

import re
from typing import Any

from aiohttp import web

from owlwire_reasoning import Justification

from ..core import Broker
from ..errors import MalformedError
from ..settings import Settings
from . import fields
from .access import Client
from .bindings import read_term
from .bodies import read_object
from .responses import JsonResponse

_PREFIX = re.compile(r"\bPREFIX\s+([\w.-]*):\s*<([^<>\s]*)>", re.IGNORECASE)


class ExplanationRoutes:
    def __init__(self, broker: Broker, settings: Settings) -> None:
        self._broker = broker
        self._settings = settings

    async def post(self, request: web.BaseRequest, _: Client) -> web.StreamResponse:
        fields.parameters(request)
        asked = await read_object(request, self._settings)
        fields.only(asked, ("query", "answer", "limit"))
        query = fields.text(asked, "query")
        self._broker.check_size(query)
        limit = fields.whole(asked, "limit", default=16, least=1, most=1000)
        row = asked.get("answer", {})
        if not isinstance(row, dict):
            raise MalformedError("answer must be an object that maps each selected variable to a term")
        prefixes = {**self._broker.prefixes, **dict(_PREFIX.findall(query))}
        # A row of a publication match can be sent back as it came, with its `@` keys.
        answer = {name: read_term(term, prefixes) for name, term in row.items() if not name.startswith("@")}
        seq, explanation = await self._broker.ask(lambda kb: kb.explain(query, answer, limit=limit))
        justifications = [_describe(justification) for justification in explanation.justifications]
        return JsonResponse({"seq": seq, "justifications": justifications, "truncated": explanation.truncated})


def _describe(justification: Justification) -> dict[str, Any]:
    assertions = [{"text": stated.text, "publications": stated.publications} for stated in justification.assertions]
    steps = [
        {"text": step.text, "rule": step.rule, "premises": step.premises, "conclusions": step.conclusions}
        | {"monotone": step.monotone}
        for step in justification.steps
    ]
    return {"axioms": justification.axioms, "assertions": assertions, "steps": steps}
