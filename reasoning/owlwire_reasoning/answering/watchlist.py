"""The predicates that queries use: for each, the watches on the graph and the relation that they feed."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..clauses.program import Definition
from ..errors import TooHardError
from ..graph.entailment.suspects import Verdicts
from ..graph.entailment.tracking import Entailment
from ..graph.entailment.watches import Claim, Watch, watch_for
from ..graph.store import START
from ..owl.axioms import Assertion
from ..owl.terms import Term
from ..query.matcher import Matcher
from ..query.model import Atom, Cells, Listed, Predicate, Row, Wildcard
from ..query.relation import Relation
from ..reasoner import Reasoner
from .strides import Strides
from .wildcards import Family


class Watchlist:
    def __init__(
        self,
        reasoner: Reasoner,
        matcher: Matcher,
        strides: Strides | None,
        commit: Callable[[], None],
        release: Callable[[Sequence[Definition]], None],
    ) -> None:
        self.entailment = Entailment(reasoner.graph, self._entailed_about)
        self.relations: dict[Watch, Relation] = {}
        """For all watches but those of a wildcard."""
        self.families: dict[Wildcard, Family] = {}
        self.broken: dict[Predicate, TooHardError] = {}
        self._reasoner = reasoner
        self._matcher = matcher
        self._strides = strides
        self._commit = commit
        self._release = release
        self._watches: dict[Predicate, Watch] = {}
        self._expected: dict[Hashable, Sequence[Assertion]] = {}

    def load(self, predicate: Predicate) -> None:
        """Give the matcher the predicate's relation, or raise and leave no trace."""
        if isinstance(predicate, Listed):
            self._matcher.load(predicate, predicate.rows)
        elif isinstance(predicate, Wildcard):
            family = Family(predicate, self._reasoner.program)
            surveyed = self._survey(family.open(self._expected))
            self.families[predicate] = family
            self._matcher.load(predicate, filter(None, (family.row_of(w, r) for w in surveyed for r in surveyed[w])))
        else:
            watch = watch_for(self._reasoner.program, predicate)
            self.relations[watch] = self._matcher.load(predicate, self._survey([watch])[watch])
            self._watches[predicate] = watch

    def drop(self, predicate: Predicate) -> list[Watch]:
        """Returns its watches, whose definitions are yet to be released."""
        watches: list[Watch] = []
        if isinstance(predicate, Wildcard):
            watches += self.families.pop(predicate).members
        elif watch := self._watches.pop(predicate, None):
            watches.append(watch)
            del self.relations[watch]
        self.broken.pop(predicate, None)
        for watch in watches:
            self.entailment.unwatch(watch)
        return watches

    def definitions(self) -> dict[Watch, Definition]:
        """The clauses that are in force only for the sake of queries."""
        watches = [*self.relations, *(watch for family in self.families.values() for watch in family.members)]
        return {watch: watch.definition for watch in watches if watch.definition}

    def is_light(self, predicate: Predicate) -> bool:
        """Whether it is whole, and has no clauses of its own that would slow all else."""
        return predicate in self._watches and not (self._watches[predicate].definition or predicate in self.broken)

    def claim(self, atom: Atom) -> Claim | None:
        """What makes a ground atom true, unless the query itself does."""
        row: Cells = atom.arguments
        if isinstance(atom.predicate, Wildcard):
            return self.families[atom.predicate].claim(row)
        return None if isinstance(atom.predicate, Listed) else (self._watches[atom.predicate], row)

    def name(self, named: Mapping[Any, Sequence[Assertion]]) -> dict[Watch, Iterable[Row]]:
        """Let the wildcards know what each publication now names. Returns the rows that must be judged."""
        hints: dict[Watch, Iterable[Row]] = {}
        for family in self.families.values():
            for namer, assertions in named.items():
                for watch in family.name(namer, assertions):
                    self.entailment.watch(watch)
                    hints[watch] = [row for fact in self.entailment.facts_of(watch) for row in watch.rows_of(fact)]
        return hints

    def expect(self, rule: str, conclusions: Sequence[Assertion]) -> dict[Watch, Iterable[Row]]:
        """As `name`, for what a rule may yet conclude, which wildcards that come later must know of too."""
        namer = "rule", rule
        self._expected[namer] = conclusions
        if not conclusions:
            del self._expected[namer]
        return self.name({namer: conclusions})

    def changes(self, verdicts: Verdicts) -> dict[Relation, Mapping[Row, bool]]:
        relations = self.relations
        if not self.families:
            return {relations[watch]: verdicts[watch] for watch in verdicts}
        changes: dict[Relation, Mapping[Row, bool]] = {relations[w]: verdicts[w] for w in verdicts if w in relations}
        for wildcard, family in self.families.items():
            judged = ((family.row_of(w, r), h) for w in verdicts if w in family.members for r, h in verdicts[w].items())
            changes[self._matcher.relations[wildcard]] = {row: holds for row, holds in judged if row}
        return changes

    def sweep(self) -> None:
        for family in self.families.values():
            for watch in family.sweep():
                self.entailment.unwatch(watch)

    def fail(self, watch: Watch, error: TooHardError) -> None:
        wildcards = (wildcard for wildcard, family in self.families.items() if watch in family.members)
        predicate = next(wildcards, None) or self.relations[watch].predicate
        self.broken[predicate] = error
        self._matcher.failed.update(dict.fromkeys(self._matcher.views_of(predicate), error))

    def _survey(self, watches: Sequence[Watch]) -> dict[Watch, Iterable[Row]]:
        graph, budget, strides = self._reasoner.graph, self._reasoner.allowance(), self._strides
        rows: dict[Watch, Iterable[Row]] = {}
        held: dict[Watch, Definition] = {}
        try:
            for watch in watches:
                rows[watch] = ()
                self.entailment.watch(watch)
                if (definition := watch.definition) and strides and strides.suit(definition):
                    held[watch] = definition
                    strides.hold(definition, self._commit_stride)
                elif definition:
                    graph.definitions.hold(definition)
                    graph.settle(budget)
                rows[watch] = self.entailment.survey(watch, budget)
                self._commit()
                held |= {watch: definition} if definition else {}
        except BaseException:
            for watch in rows:
                self.entailment.unwatch(watch)
            graph.roll_back(START)
            self._commit()
            self._release(list(held.values()))
            raise
        return rows

    def _commit_stride(self) -> None:
        self.entailment.refuted.reopen(START)
        self.entailment.follow()
        self._commit()

    def _entailed_about(self, name: Term) -> Iterator[Claim]:
        for watch, relation in self.relations.items():
            yield from ((watch, row) for row in relation.rows_about(name))
        for wildcard, family in self.families.items():
            yield from map(family.claim, self._matcher.relations[wildcard].rows_about(name))
