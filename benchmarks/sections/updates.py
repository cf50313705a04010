"""The paper's experiment: delete a few random assertions, add them again, and time each until answers are fresh."""

from collections.abc import Sequence, Set
from statistics import fmean, median
from typing import NamedTuple

from ..checks import expect
from ..reasoners.arena import Arena
from ..reasoners.job import Change
from ..reasoners.roster import FROM_SCRATCH, KONCLUDE, OWLWIRE, PELLET, REASONABLE, TUNED_PELLET, Reasoner
from ..reasoners.trace import Step, Trace
from ..reasoners.verdicts import cross_examine, verdict
from ..report.figures import duration, number
from ..report.findings import Curves, Findings, Table
from ..setting import Setting
from ..workloads.draws import Draws
from ..workloads.workload import Answer
from . import targets

_SIZES = (1, 5, 10, 15, 25)
_KINDS = {"add": "Additions", "delete": "Deletions"}
_INCREMENTAL = (OWLWIRE, PELLET, TUNED_PELLET)
_STARTING_OVER = (KONCLUDE, REASONABLE, FROM_SCRATCH)
_WARM_UP_SIZE = 2
_TARGETS = {1: 1000, 25: 100}


class _Run(NamedTuple):
    """One reasoner's share of the script: the positions of its changes there, and what it did."""

    script: Sequence[Change]
    positions: Sequence[int]
    trace: Trace

    def steps(self, kind: str, size: int) -> list[Step]:
        done = zip((self.script[position] for position in self.positions), self.trace.steps, strict=False)
        return [step for change, step in done if change.kind == kind and len(change.assertions) == size]

    def seconds(self, kind: str, size: int) -> float | None:
        return median(step.seconds for step in steps) if (steps := self.steps(kind, size)) else None


def measure(setting: Setting) -> Findings:
    arena = setting.standard
    rounds = setting.size({_WARM_UP_SIZE: 10, 1: 40} | dict.fromkeys(_SIZES[1:], 20), tiny=dict.fromkeys(_SIZES, 2))
    draws = Draws(arena.workload, arena.right_answers())
    script: list[Change] = []
    sample: list[int] = []
    for size, count in rounds.items():
        script += (Change(kind, batch) for batch in draws.batches(count, size) for kind in ("delete", "add"))
        # Starting over takes seconds whatever the change, so one round of each size is enough. The last one is telling.
        if size in _SIZES:
            sample += len(script) - 2, len(script) - 1
    # Our run is over in a moment, and the machine's speed drifts. So it is repeated before each of the others.
    everything, repeats, others = range(len(script)), [], {}
    for reasoner in (PELLET, TUNED_PELLET, *_STARTING_OVER):
        repeats.append(arena.update(OWLWIRE, script))
        others[reasoner] = _run(arena, reasoner, script, sample if reasoner in _STARTING_OVER else everything)
    runs = {OWLWIRE: _Run(script, everything, _typical(repeats)), **others}
    ours = _checked(arena, runs)
    verdicts = {reasoner: verdict(run.trace, (ours[n] for n in run.positions)) for reasoner, run in runs.items()}
    return [
        f"{arena.workload.name}, with {', '.join(arena.workload.watched)} subscribed.",
        *([_targets(runs)] if arena.workload.has_targets else []),
        _plot(arena, runs),
        *(_times(runs, verdicts, kind) for kind in _KINDS),
        _effects(runs[OWLWIRE]),
    ]


def _run(arena: Arena, reasoner: Reasoner, script: Sequence[Change], positions: Sequence[int]) -> _Run:
    return _Run(script, positions, arena.update(reasoner, [script[position] for position in positions]))


def _typical(repeats: Sequence[Trace]) -> Trace:
    """Each step with its median time."""
    steps = []
    for first, *rest in zip(*(trace.steps for trace in repeats), strict=True):
        expect(all((s.added, s.removed) == (first.added, first.removed) for s in rest), "answers differ between runs")
        steps.append(first._replace(seconds=median(step.seconds for step in (first, *rest))))
    return Trace(steps)


def _checked(arena: Arena, runs: dict[Reasoner, _Run]) -> list[Set[Answer]]:
    """Our answers after each change. An addition restores the whole data, whose answers are known."""
    whole = {answer for answer in arena.right_answers() if answer[0] in arena.workload.watched}
    ours = list(runs[OWLWIRE].trace.answers())
    given = {reasoner: dict(zip(run.positions, run.trace.answers(), strict=False)) for reasoner, run in runs.items()}
    for position, change in enumerate(runs[OWLWIRE].script):
        expect(change.kind == "delete" or ours[position] == whole, f"wrong answers after {change}")
        witnesses = {reasoner: answers[position] for reasoner, answers in given.items() if position in answers}
        cross_examine(ours[position], witnesses, f"after {change}")
    return ours


def _targets(runs: dict[Reasoner, _Run]) -> Table:
    rows = []
    for size, times in _TARGETS.items():
        for kind in _KINDS:
            ours, pellet, tuned = (runs[reasoner].seconds(kind, size) for reasoner in _INCREMENTAL)
            assert ours is not None
            row = targets.faster(f"{kind.capitalize()} {size}, median", ours, PELLET.name, pellet, times)
            rows.append([*row, f"{number(tuned / ours)}×" if tuned else "no time"])
    return Table((*targets.HEAD, "Ratio to Pellet, tuned"), rows)


def _times(runs: dict[Reasoner, _Run], verdicts: dict[Reasoner, str], kind: str) -> Table:
    rows = []
    for reasoner, run in runs.items():
        medians = (run.seconds(kind, size) for size in _SIZES)
        rows.append([reasoner.name, *(duration(each) if each else "" for each in medians), verdicts[reasoner]])
    return Table((f"{_KINDS[kind]} of", *map(str, _SIZES), "Answers"), rows)


def _effects(run: _Run) -> Table:
    rows = []
    for kind, name in _KINDS.items():
        means = (fmean(step.affected for step in run.steps(kind, size)) for size in _SIZES)
        rows.append([f"Individuals affected by {name.lower()}, mean", *(f"{mean:.1f}" for mean in means)])
    changed = ([bool(step.added) for step in run.steps("add", size)] for size in _SIZES)
    rows.append(["Rounds that changed an answer", *(f"{sum(each)} of {len(each)}" for each in changed)])
    return Table(("Assertions", *map(str, _SIZES)), rows)


def _plot(arena: Arena, runs: dict[Reasoner, _Run]) -> Curves:
    def line(run: _Run, kind: str) -> list[float]:
        return [run.seconds(kind, size) or float("nan") for size in _SIZES]

    panels = {
        title: {reasoner.name: line(run, kind) for reasoner, run in runs.items() if run.trace.steps}
        for kind, title in _KINDS.items()
    }
    title = f"{arena.workload.name}: median time until the answers are fresh"
    return Curves(title, "assertions in the change", list(map(str, _SIZES)), panels)
