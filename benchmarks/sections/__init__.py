"""One module for each experiment. Each measures, checks its answers, and returns its findings."""

from collections.abc import Callable

from ..report.findings import Findings
from ..setting import Setting
from . import (
    capacity,
    chain,
    fan_out,
    fragments,
    hard_updates,
    join,
    loading,
    logs,
    matches,
    memory,
    ontology,
    restart,
    rules,
    steady,
    updates,
)

SECTIONS: dict[str, Callable[[Setting], Findings]] = {
    "load": loading.measure_standard,
    "updates": updates.measure,
    "hard-load": loading.measure_hard,
    "hard-updates": hard_updates.measure,
    "join": join.measure,
    "chain": chain.measure,
    "matches": matches.measure,
    "rules": rules.measure,
    "fan-out": fan_out.measure,
    "steady": steady.measure,
    "logs": logs.measure,
    "restart": restart.measure,
    "capacity": capacity.measure,
    "fragments": fragments.measure,
    "memory": memory.measure,
    "ontology": ontology.measure,
}
