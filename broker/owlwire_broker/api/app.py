"""Every route in one table, with the role that it needs, and the way from a request to its response."""

import logging
from dataclasses import asdict
from urllib.parse import quote

from aiohttp import web
from aiohttp.http import HttpProcessingError

from ..core import Broker
from ..errors import StalledError
from ..settings import Settings
from ..webhooks import Sender
from .access import ANY_TOKEN, NO_TOKEN, STRANGER, Client, Quotas, Tokens
from .atom import AtomRoutes
from .browsers import Browsers
from .console import console_routes
from .couriers import Couriers
from .descriptions import asyncapi, openapi
from .events import EventRoutes
from .explanations import ExplanationRoutes
from .metrics import MetricRoutes
from .ontology import OntologyRoutes
from .problems import problem_response
from .publications import PublicationRoutes
from .responses import JsonResponse
from .routing import Route, Router
from .rules import RuleRoutes
from .sparql import SparqlRoutes
from .subscriptions import SubscriptionRoutes
from .vocabulary import VocabularyRoutes
from .websocket import Sockets


def _is_our_fault(record: logging.LogRecord) -> bool:
    """aiohttp's report of a malformed request quotes its bytes, and a token may be among them."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))


_connections = logging.getLogger(__name__)
_connections.addFilter(_is_our_fault)


class Api:
    """Run `server`. To shut down, close the broker, then this, then the server.

    It is aiohttp's low-level server: an Application's router, middlewares and signals take about as long as reasoning
    over a small publication does.
    """

    def __init__(self, broker: Broker, settings: Settings) -> None:
        self._broker = broker
        self._needs_tokens = bool(settings.tokens)
        self._browsers = Browsers(settings)
        self._tokens = Tokens(settings)
        self._quotas = Quotas(settings)
        self._sockets = Sockets(broker, settings, self._quotas)
        self._events = EventRoutes(broker, settings, self._quotas, self._browsers)
        self._sender = Sender(settings.webhooks)
        self._couriers = Couriers(broker, self._sender)
        self.routes = self._routes(broker, settings)
        self._router = Router(self.routes)
        # Bodies are inflated by `read_body`, under the size limit. A query in a URL can be long.
        self.server = web.Server(
            self._respond, auto_decompress=False, max_line_size=65_536, logger=_connections, access_log=None
        )

    async def close(self, grace: float) -> None:
        """End the sockets and the event streams, once they have sent what is queued, and stop calling webhooks."""
        await self._couriers.close()
        await self._sender.close()
        self._events.close()
        await self._sockets.close(grace)

    def _routes(self, broker: Broker, settings: Settings) -> list[Route]:
        publications = PublicationRoutes(broker, settings)
        subscriptions = SubscriptionRoutes(broker, settings, self._sender)
        sparql = SparqlRoutes(broker, settings)
        explanations = ExplanationRoutes(broker, settings)
        rules = RuleRoutes(broker, settings, self._sender)
        ontology = OntologyRoutes(broker, settings)
        vocabulary = VocabularyRoutes(broker)
        metrics = MetricRoutes(
            broker, self._sender, {"websocket": self._sockets.outboxes, "events": self._events.outboxes}
        )
        resources = [
            *console_routes(),
            Route("GET", "/v1/publications", ANY_TOKEN, publications.list),
            Route("GET", "/v1/publications/{id}", ANY_TOKEN, publications.get),
            Route("GET", "/v1/subscriptions/{id}", "subscribe", subscriptions.get),
            Route("GET", "/v1/subscriptions/{id}/feed", "subscribe", AtomRoutes(broker).get, token_in_url=True),
            Route("GET", "/v1/rules", ANY_TOKEN, rules.list),
            Route("GET", "/v1/rules/{id}", ANY_TOKEN, rules.get),
            Route("GET", "/v1/ontology", ANY_TOKEN, ontology.get),
            Route("GET", "/v1/ontology/changes", ANY_TOKEN, ontology.history),
            Route("GET", "/v1/ontology/changes/{id}", ANY_TOKEN, ontology.get_change),
            Route("GET", "/v1/ontology/comments", ANY_TOKEN, ontology.comments),
            Route("GET", "/v1/terms", "subscribe", vocabulary.terms),
            Route("GET", "/v1/individuals", "subscribe", vocabulary.individual),
            Route("GET", "/v1/prefixes", ANY_TOKEN, self._prefixes),
            Route("GET", "/v1/node", "subscribe", self._node),
            Route("GET", "/metrics", ANY_TOKEN, metrics.get),
            Route("GET", "/openapi.json", NO_TOKEN, self._openapi),
            Route("GET", "/asyncapi.json", NO_TOKEN, self._asyncapi),
            Route("GET", "/healthz", NO_TOKEN, self._alive),
            Route("GET", "/readyz", NO_TOKEN, self._ready),
        ]
        return [
            *resources,
            *(route._replace(method="HEAD") for route in resources),
            Route("POST", "/v1/publications", "publish", publications.post),
            Route("PUT", "/v1/publications/{id}", "publish", publications.put),
            Route("DELETE", "/v1/publications/{id}", "publish", publications.delete),
            Route("PUT", "/v1/subscriptions/{id}", "subscribe", subscriptions.put),
            Route("DELETE", "/v1/subscriptions/{id}", "subscribe", subscriptions.delete),
            Route("PUT", "/v1/rules/{id}", "edit", rules.put),
            Route("DELETE", "/v1/rules/{id}", "edit", rules.delete),
            Route("POST", "/v1/ontology/changes", "edit", ontology.change),
            Route("POST", "/v1/ontology/changes/{id}/approvals", "edit", ontology.approve),
            Route("DELETE", "/v1/ontology/changes/{id}", "edit", ontology.withdraw),
            Route("POST", "/v1/ontology/comments", "edit", ontology.comment),
            Route("GET", "/v1/ws", ANY_TOKEN, self._sockets.accept, token_in_url=True),
            Route("GET", "/v1/subscriptions/{id}/events", "subscribe", self._events.get, token_in_url=True),
            Route("POST", "/v1/explain", "subscribe", explanations.post),
            Route("GET", "/sparql", "subscribe", sparql.get),
            Route("POST", "/sparql", "subscribe", sparql.post),
        ]

    async def _respond(self, request: web.BaseRequest) -> web.StreamResponse:
        try:
            response = self._browsers.screen(request)
            if response is None:
                route, ids = self._router.find(request.method, request.rel_url.raw_path)
                response = await route.handler(request, self._admit(request, route), *ids)
        except Exception as error:
            response = problem_response(error, self._broker.measures.refusals)
            asked = {"method": request.method, "path": request.rel_url.raw_path[:300], "status": response.status}
            _connections.debug("refused %(method)s %(path)s with %(status)d", asked, extra=asked)
            if "Expect" in request.headers or isinstance(error, StalledError):
                response.force_close()  # There is no telling whether the next bytes are the body or a request.
        if not response.prepared:
            self._browsers.share(request, response)
        return response

    def _admit(self, request: web.BaseRequest, route: Route) -> Client:
        """Refuse before any of the body is read."""
        if route.role == NO_TOKEN:
            return STRANGER
        client = self._tokens.identify(request, in_url=route.token_in_url)
        self._quotas.count_request(client)
        if route.role != ANY_TOKEN:
            client.require(route.role)
        return client

    async def _alive(self, _: web.BaseRequest, __: Client) -> web.StreamResponse:
        return JsonResponse({"status": "alive"})

    async def _ready(self, _: web.BaseRequest, __: Client) -> web.StreamResponse:
        self._broker.require_ready()
        return JsonResponse({"status": "ready", "seq": self._broker.seq, "decides": self._broker.decides})

    async def _node(self, _: web.BaseRequest, __: Client) -> web.StreamResponse:
        seq, holding = await self._broker.holding()
        fragment = holding and {"assertions": holding.held, "live_assertions": holding.live, **asdict(holding.share)}
        return JsonResponse({"seq": seq, "decides": self._broker.decides, "fragment": fragment})

    async def _openapi(self, _: web.BaseRequest, __: Client) -> web.StreamResponse:
        return JsonResponse(openapi(self.routes, needs_tokens=self._needs_tokens))

    async def _asyncapi(self, request: web.BaseRequest, _: Client) -> web.StreamResponse:
        return JsonResponse(asyncapi(quote(request.host, safe=":[]", errors="replace"), secure=request.secure))

    async def _prefixes(self, _: web.BaseRequest, __: Client) -> web.StreamResponse:
        return JsonResponse({"prefixes": dict(self._broker.prefixes)})
