"""The same broker with all its facts in memory, and under a memory limit."""

import time
from statistics import median

from ..processes import peak_megabytes
from ..report.figures import duration, memory
from ..report.findings import Findings, Table
from ..setting import Setting
from ..sockets.client import Socket, connect, run
from ..sockets.servers import broker
from ..workloads import universities
from ..workloads.workload import Workload

_UNIVERSITIES = 10
_LIMIT = "200MB"


def measure(setting: Setting) -> Findings:
    workload = setting.standard.workload
    if setting.lubm:
        workload = universities.multiplied(workload, setting.size(_UNIVERSITIES, tiny=1))
    workload = workload.watching(len(workload.watched))
    rows = [
        ["In memory", *run(_figures(setting, workload))],
        [f"`--memory-limit {_LIMIT}`", *run(_figures(setting, workload, "--memory-limit", _LIMIT))],
    ]
    head = (workload.name, "Peak memory", "Loading", "Publish", "Retract", "Restart", "Subscribing again", "On disk")
    return [Table(head, rows)]


async def _figures(setting: Setting, workload: Workload, *flags: str) -> list[str]:
    folder = setting.folder()
    async with (
        broker(workload.ontology, "--data-dir", folder, *flags, crashes=False) as node,
        connect(node) as [socket],
    ):
        for name, query in workload.queries.items():
            await socket.subscribe(name, query)
        start = time.perf_counter()
        await socket.load(workload)
        loading = time.perf_counter() - start
        updates = await _updates(socket, workload, setting.size(200, tiny=2))
        peak, disk = peak_megabytes(node.pid), sum(file.stat().st_size for file in folder.rglob("*")) / 2**20
    start = time.perf_counter()
    async with broker(workload.ontology, "--data-dir", folder, *flags) as node, connect(node) as [socket]:
        ready = time.perf_counter()
        await socket.check(workload)
        times = loading, *updates, ready - start, time.perf_counter() - ready
        return [memory(max(peak, peak_megabytes(node.pid))), *map(duration, times), memory(disk)]


async def _updates(socket: Socket, workload: Workload, rounds: int) -> tuple[float, float]:
    publishing, retracting = [], []
    for data in map(workload.newcomer, range(rounds)):
        start = time.perf_counter()
        await socket.publish("newcomer", data, "application/n-triples")
        publishing.append((published := await socket.next("ack")) - start)
        await socket.retract("newcomer")
        retracting.append(await socket.next("ack") - published)
    return median(publishing), median(retracting)
