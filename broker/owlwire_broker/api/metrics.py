"""`/metrics`: this node's figures in Prometheus's text format. All the work is done here, when they are asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from aiohttp import web
from prometheus_client import ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import CollectorRegistry

from ..core import Broker, Histogram
from ..webhooks import Sender
from .access import Client
from .outbox import Outbox

_HEADERS = {"Content-Type": "text/plain; version=0.0.4; charset=utf-8", "Cache-Control": "no-store"}


class MetricRoutes:
    def __init__(self, broker: Broker, sender: Sender, streams: Mapping[str, Callable[[], Sequence[Outbox]]]) -> None:
        """`streams` gives the open ones of each kind."""
        self._broker = broker
        self._sender = sender
        self._streams = streams
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)

    async def get(self, _: web.BaseRequest, __: Client) -> web.StreamResponse:
        return web.Response(body=generate_latest(self._registry), headers=_HEADERS)

    def collect(self) -> Iterator[Metric]:
        measures, levels = self._broker.measures, self._broker.levels()
        measures.settle()
        yield CounterMetricFamily("owlwire_changes", "Publications, retractions and expiries.", measures.changes)
        yield CounterMetricFamily("owlwire_deltas", "Times that a change altered a subscription.", measures.deltas)
        yield _by(CounterMetricFamily, "owlwire_refusals", "Refused requests and frames.", "code", measures.refusals)
        yield _by(CounterMetricFamily, "owlwire_webhook_calls", "Calls to webhooks.", "outcome", self._sender.calls)

        stages = HistogramMetricFamily("owlwire_stage_seconds", "Time of a change in each stage.", labels=["stage"])
        for stage, histogram in measures.stages.items():
            stages.add_metric([stage], _buckets(histogram), histogram.sum)
        yield stages
        affected = HistogramMetricFamily("owlwire_affected_individuals", "Individuals looked at again, by change.")
        affected.add_metric([], _buckets(measures.affected), measures.affected.sum)
        yield affected

        if levels.assertions:
            held, live = levels.assertions
            shares = {"held": held, "left": live - held}
            yield _by(GaugeMetricFamily, "owlwire_fragment_assertions", "Those that are live.", "state", shares)

        streams = {kind: outboxes() for kind, outboxes in self._streams.items()}
        counts = {kind: len(outboxes) for kind, outboxes in streams.items()}
        yield _by(GaugeMetricFamily, "owlwire_sockets", "Open WebSockets and event streams.", "kind", counts)
        slowest = max((outbox.lag for outboxes in streams.values() for outbox in outboxes), default=0)
        for name, meaning, value in (
            ("seq", "The last change that this node has.", levels.seq),
            ("decides", "1 on the node that decides changes.", levels.decides),
            ("publications", "Live publications.", levels.publications),
            ("subscriptions", "Durable subscriptions, and those of this node's sockets.", levels.subscriptions),
            ("queue_depth", "Requests that wait for their turn or are having it.", levels.queue_depth),
            ("queue_lag_seconds", "How long the oldest of them has been there.", levels.queue_lag),
            ("subscriber_lag_rows", "Rows of deltas that wait for the slowest socket.", slowest),
            ("webhooks", "Durable subscriptions with a webhook.", levels.webhooks),
            ("webhooks_failing", "Those whose last call failed.", levels.failing_webhooks),
            ("webhook_lag_seconds", "The age of the oldest delta that a webhook is owed.", levels.webhook_lag),
        ):
            yield GaugeMetricFamily("owlwire_" + name, meaning, value)


def _by(
    kind: type[CounterMetricFamily | GaugeMetricFamily], name: str, meaning: str, label: str, values: Mapping[str, int]
) -> Metric:
    family = kind(name, meaning, labels=[label])
    for key, value in sorted(values.items()):
        family.add_metric([key], value)
    return family


def _buckets(histogram: Histogram) -> list[tuple[str, int]]:
    return [(str(float(bound)).replace("inf", "+Inf"), count) for bound, count in histogram.at_most.items()]
