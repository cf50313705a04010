"""A node that serves one query, as a whole node and as a fragment, in one cluster."""

import time
from typing import NamedTuple

import aiohttp

from ..processes import peak_megabytes
from ..report.figures import duration, memory
from ..report.findings import Findings, Table
from ..setting import Setting
from ..sockets.client import connect, run
from ..sockets.servers import Node, broker, redis
from ..workloads import universities
from ..workloads.workload import Workload

_UNIVERSITIES = 10
_TARGET = 0.5


class _Figures(NamedTuple):
    held: str
    megabytes: float
    starting: float
    subscribing: float

    def cells(self) -> list[str]:
        return [self.held, memory(self.megabytes), duration(self.starting), duration(self.subscribing)]


def measure(setting: Setting) -> Findings:
    workload = setting.standard.workload
    if setting.lubm:
        workload = universities.multiplied(workload, setting.size(_UNIVERSITIES, tiny=1))
    query = workload.watched[0]
    whole, fragment = run(_compare(setting, workload.watching(1)))
    head = (f"{workload.name}, serving `{query}`", "Assertions held", "Peak memory", "Joining", "The subscription")
    share = fragment.megabytes / whole.megabytes
    verdict = f"The fragment takes {share:.0%} of the whole node's memory."
    if workload.has_targets:
        verdict += f" The target is under {_TARGET:.0%}, and it {'holds' if share < _TARGET else '**does not hold**'}."
    return [Table(head, [["A whole node", *whole.cells()], ["A fragment", *fragment.cells()]]), verdict]


async def _compare(setting: Setting, workload: Workload) -> tuple[_Figures, _Figures]:
    async with redis(setting.folder()) as url, broker(workload.ontology, "--redis", url, "--fragment") as deciding:
        async with connect(deciding) as [socket]:
            await socket.load(workload)
        return await _join(workload, "--redis", url), await _join(workload, "--redis", url, "--fragment")


async def _join(workload: Workload, *flags: str) -> _Figures:
    start = time.perf_counter()
    async with broker(workload.ontology, *flags) as node, connect(node) as [socket]:
        ready = time.perf_counter()
        await socket.check(workload)
        subscribed = time.perf_counter()
        return _Figures(await _held(node), peak_megabytes(node.pid), ready - start, subscribed - ready)


async def _held(node: Node) -> str:
    async with aiohttp.request("GET", f"{node.url}/v1/node", raise_for_status=True) as response:
        fragment = (await response.json())["fragment"]
    return f"{fragment['assertions']:,} of {fragment['live_assertions']:,}" if fragment else "all"
