"""A change to the ontology of a loaded broker, while a publisher goes on."""

import asyncio
import time
from statistics import median

import aiohttp

from ..checks import expect
from ..processes import peak_megabytes
from ..report.figures import duration, memory
from ..report.findings import Findings, Table
from ..setting import Setting
from ..sockets.client import connect, run
from ..sockets.servers import Node, broker
from ..workloads.workload import Workload

_AFTERMATH = 2.0
"""Seconds, in which the old knowledge base is freed."""


def measure(setting: Setting) -> Findings:
    workload = setting.standard.workload
    head = (workload.name, "The change", "A publication meanwhile, median", "Slowest", "Peak memory before", "After")
    return [Table(head, [["One new axiom", *run(_figures(setting, workload))]])]


async def _figures(setting: Setting, workload: Workload) -> list[str]:
    async with broker(workload.ontology, "--data-dir", setting.folder()) as node, connect(node) as [socket]:
        await socket.load(workload)
        await socket.check(workload.watching(len(workload.watched)))
        await socket.subscribe("new", "SELECT ?x { ?x a <urn:Above> }")
        before, waits = peak_megabytes(node.pid), list[float]()
        changing = asyncio.create_task(_change(node, setting.size(_AFTERMATH, tiny=0.1)))
        while not changing.done():
            start = time.perf_counter()
            await socket.publish("meanwhile", "<urn:someone> a <urn:Below> .")
            waits.append(await socket.next("ack") - start)
            await asyncio.sleep(0.01)
        expect(socket.rows["new"] == {"urn:someone"}, "the change did not reach a subscriber")
        times = changing.result(), median(waits), max(waits)
        return [*map(duration, times), memory(before), memory(peak_megabytes(node.pid))]


async def _change(node: Node, aftermath: float) -> float:
    start, body = time.perf_counter(), {"add": "<urn:Below> rdfs:subClassOf <urn:Above> ."}
    async with aiohttp.request("POST", f"{node.url}/v1/ontology/changes", json=body, raise_for_status=True):
        seconds = time.perf_counter() - start
    await asyncio.sleep(aftermath)
    return seconds
