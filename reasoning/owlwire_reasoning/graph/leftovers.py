"""Let a retraction through even when finding a smaller model is too hard.

A model of more assertions is a model of fewer. So the retracted facts may simply stay, as choices that any clash or
test can revise. They are cleared away later, when that has become easy.
"""

from collections.abc import Iterable

from ..clauses.program import Definition
from ..errors import TooHardError
from .completion import CompletionGraph
from .derivations import derivations
from .facts import Choice, Fact, Source, level_of


class Leftovers:
    def __init__(self, graph: CompletionGraph) -> None:
        self._graph = graph
        self._facts: list[Fact] = []
        self._sources: list[Source] = []
        self._definitions: list[Definition] = []
        self._chances = 0

    def __bool__(self) -> bool:
        return bool(self._sources)

    def abandon(self, sources: Iterable[Source], definitions: Iterable[Definition]) -> None:
        """Do what `unstate` does, with no search. This cannot be rolled back."""
        graph, store, program = self._graph, self._graph.store, self._graph.program
        unsupported = dict.fromkeys(fact for source in sources for fact in store.unstate(source.facts, source))
        mentions = [fact for fact in unsupported if fact.predicate is program.mentioned]
        keeper = Source(None, [mention.subject.labels[program.thing] for mention in mentions])
        store.state(keeper.facts, keeper)
        graph.lingering.update(end for fact in unsupported for end in (fact.subject, fact.object) if end)
        stated = [fact for fact in unsupported if fact.predicate not in (program.mentioned, program.thing)]
        self._demote(stated)
        graph.withdraw(
            fact for fact in unsupported if fact.predicate in (program.mentioned, program.thing) and not fact.sources
        )
        graph.settle(float("inf"))
        self._facts += stated
        self._sources.append(keeper)
        self._definitions += definitions
        self._chances = 0

    def sweep(self, budget: float) -> None:
        """Try to clear away what is left over. Each failure halves how often this is tried."""
        self._chances += 1
        if not self._sources or self._chances.bit_count() != 1 or self._chances < 16:
            return
        graph, mark = self._graph, self._graph.mark()
        graph.withdraw(fact for fact in self._facts if isinstance(fact.reason, Choice))
        graph.unstate(self._sources, self._definitions)
        try:
            graph.settle(budget)
        except TooHardError:
            graph.roll_back(mark)
        else:
            graph.store.regrouped += graph.lingering
            graph.lingering.clear()
            self._facts, self._sources, self._definitions = [], [], []

    def _demote(self, facts: list[Fact]) -> None:
        graph, store = self._graph, self._graph.store
        demoted: list[Fact] = []
        for fact in facts:
            store.support(fact, (), Choice(None), graph.choices.earliest_level())
            above = [fact]
            for premise in above:
                for dependent in premise.dependents:
                    if not dependent.level:
                        store.assign(dependent, "level", fact.level)
                        above.append(dependent)
            demoted += above
        store.changed += demoted
        store.regrouped += (end for fact in demoted for end in (fact.subject, fact.object) if end and end.merge is fact)
        for fact in demoted:
            sure = (found for found in derivations(graph.program, store, fact) if not level_of(found[0]))
            if derivation := next(sure, None):
                store.add((fact.predicate, fact.subject, fact.object), *derivation)
