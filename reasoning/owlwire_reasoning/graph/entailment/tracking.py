"""Keep track of which watched rows are entailed.

Three bounds decide it. A certain fact is entailed. A fact missing from the model is not. A chosen fact is put to the
test: assume its negation and mend the model, which either succeeds or leaves a proof behind as a certain fact. So once
the tests are done, the entailed rows are exactly the certain ones. A row that failed its test but is still in the model
is *refuted*, and is tested again only when the summary says that an addition reached it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from math import inf
from operator import attrgetter

from ...clauses.shapes import DATA, Concept, Predicate
from ...errors import TooHardError
from ...owl.terms import Term
from ...query.relation import Relation
from ..completion import CompletionGraph
from ..facts import Fact, Node
from ..store import START, Mark
from .refutations import Refutations
from .summary import Summary
from .suspects import Suspects, Verdicts
from .trials import Trial
from .watches import Claim, Row, Watch, names_of, verdict

_FEW = 1000
"""Following links is worth it only while it is cheaper than testing every refuted row."""
_subject, _object = attrgetter("subject"), attrgetter("object")


class Findings:
    __slots__ = ("affected", "tests", "too_hard", "verdicts")

    def __init__(self, verdicts: Verdicts, affected: set[Term] | None) -> None:
        self.verdicts = verdicts
        """Whether each row that may have changed is entailed now."""
        self.affected = affected
        """None stands for everyone."""
        self.too_hard: dict[Watch, TooHardError] = {}
        self.tests = 0


class Entailment:
    def __init__(
        self, graph: CompletionGraph, entailed_about: Callable[[Term], Iterable[Claim]], *, keeps_merges: bool = False
    ) -> None:
        """`entailed_about` recalls the rows with a given name that were entailed before the present change."""
        self._graph = graph
        self._entailed_about = entailed_about
        self._keeps_merges = keeps_merges
        self._summary = Summary(graph)
        self._watches: dict[Predicate, list[Watch]] = {}
        self._known: dict[Watch, Relation] = {}
        self.refuted = Refutations(graph)
        self.wasted: dict[Watch, int] = {}
        """For each watch, the steps that went into large counter-models which were not kept."""

    def watch(self, watch: Watch) -> None:
        for predicate in watch.predicates:
            self._watches.setdefault(predicate, []).append(watch)
            if isinstance(predicate, Concept):
                predicate.watched = True

    def unwatch(self, watch: Watch) -> None:
        for predicate in watch.predicates:
            self._watches[predicate].remove(watch)
            if not self._watches[predicate]:
                del self._watches[predicate]
                if isinstance(predicate, Concept):
                    predicate.watched = False
        self.rely_on(watch, None)
        self.wasted.pop(watch, None)

    def rely_on(self, watch: Watch, entailed: Relation | None) -> None:
        """Take the entailed rows of a watch from elsewhere, or cease to. No other row of it is tested meanwhile."""
        self.refuted.forget_all(watch)
        self._known.pop(watch, None)
        if entailed is not None:
            self._known[watch] = entailed

    def survey(self, watch: Watch, budget: float) -> Iterable[Row]:
        """The entailed rows of a new watch, some perhaps twice, to be read once and before the next change.

        No other watched row may have changed.
        """
        store = self._graph.store
        self.refuted.reopen(START)
        suspects = Suspects(self._graph.program, {predicate: [watch] for predicate in watch.predicates}, budget)
        entailed: list[Iterable[Row]] = []
        unusual = self._unusual_nodes()
        for predicate in watch.predicates:
            # Nearly all facts are certain, and about nodes with one name. Those give their rows with no more ado.
            plain, rest = store.sort_out(predicate, unusual)
            entailed.append(watch.rows_from(predicate, plain))
            suspects.add_facts(rest)
        findings = Findings(suspects.decided, None)
        self._decide(suspects, findings, budget)
        if findings.too_hard:
            raise findings.too_hard[watch]
        self.follow()
        return chain(*entailed, [row for row, holds in findings.verdicts.get(watch, {}).items() if holds])

    def follow(self) -> None:
        """Take in uncommitted changes that moved the model but changed no entailment."""
        self._summary.follow(self._graph.store.changed, self._graph.store.regrouped)
        self._note_changes(START)

    def update(self, grew: bool, budget: float, hints: Mapping[Watch, Iterable[Row]]) -> Findings:
        """Judge what the uncommitted changes did, and the hinted rows. Without `grew`, nothing new can be entailed."""
        program, store, refuted = self._graph.program, self._graph.store, self.refuted
        changed, regrouped = store.changed, store.regrouped
        refuted.reopen(START)
        self._summary.follow(changed, regrouped)
        if program.nominals or self._graph.lingering:
            regrouped = [*regrouped, *self._renamed(changed)]
        suspects = self._suspect(changed, regrouped, budget)
        affected = _names_in(changed)
        for watch, rows in hints.items():
            suspects.add_rows(watch, rows)
            affected.update(name for row in suspects.doubtful[watch] for name in row if isinstance(name, str))
        if regrouped:
            affected |= (names := _names(regrouped))
            suspects.add_claims(claim for name in names for claim in self._entailed_about(name))
        findings = Findings(suspects.decided, affected)
        if grew and refuted.any_open:
            reached = self._summary.reach(changed, _FEW + len(refuted))
            linked = None if reached is None else _names(reached)
            suspects.add_claims(refuted.open_about(linked))
            findings.affected = None if linked is None else linked | affected
        if refuted:
            for claim in suspects.claims():
                refuted.forget(claim)
        if suspects.doubtful:
            mark = store.mark()
            self._decide(suspects, findings, budget)
            if findings.tests:
                self._note_changes(mark)
        return findings

    def facts_of(self, watch: Watch) -> list[Fact]:
        return [fact for predicate in watch.predicates for fact in self._graph.store.extent(predicate)]

    def _unusual_nodes(self) -> set[Node]:
        """Those that may have several names, or none that is mentioned."""
        program, store = self._graph.program, self._graph.store
        equal = (end for fact in store.extent(program.same) for end in (fact.subject, fact.other(fact.subject)))
        return {*equal, *(store.nodes[name] for name in program.nominals), *self._graph.lingering}

    def _suspect(self, changed: Iterable[Fact], regrouped: Iterable[Node], most: float) -> Suspects:
        suspects = Suspects(self._graph.program, self._watches, most)
        suspects.add_facts(changed)
        for node in dict.fromkeys(regrouped) if regrouped else ():
            suspects.add_node(node)
            suspects.add_claims(self.refuted.open_about(names_of(node)))
        return suspects

    def _decide(self, suspects: Suspects, findings: Findings, budget: float) -> None:
        graph = self._graph
        unsure: dict[Watch, list[Row]] = {}
        for watch, rows in suspects.doubtful.items():
            if suspects.overflows(watch):
                findings.too_hard[watch] = TooHardError(f"more than {budget:,.0f} rows of merged names are in doubt")
                continue
            verdicts, known = findings.verdicts.setdefault(watch, {}), self._known.get(watch)
            for row in rows:
                holds = verdict(graph, watch, row)
                if holds is None and (known is None or row in known):
                    unsure.setdefault(watch, []).append(row)
                else:
                    verdicts[row] = bool(holds)
        for watch, chosen in unsure.items():
            self._test(watch, chosen, findings, budget)
        if unsure:
            self.refuted.note((watch, row) for watch, chosen in unsure.items() for row in chosen)

    def _test(self, watch: Watch, rows: list[Row], findings: Findings, budget: float) -> None:
        """Each watch has a budget of its own, so one that is too hard spoils no other."""
        mark = self._graph.mark()
        trial = Trial(self._graph, self.refuted, watch, budget, self._keeps_merges)
        try:
            findings.verdicts[watch].update(trial.run(rows))
        except TooHardError as error:
            self._graph.roll_back(mark)
            findings.too_hard[watch] = error
            self.wasted.pop(watch, None)
        else:
            if trial.wasted:
                self.wasted[watch] = self.wasted.get(watch, 0) + trial.wasted
        findings.tests += trial.tests

    def _note_changes(self, since: Mark) -> None:
        """Tests move the model, and so bring rows into it or take them out, but change no entailment."""
        store = self._graph.store
        suspects = self._suspect(store.changed[since.changed :], store.regrouped[since.regrouped :], inf)
        self.refuted.note(claim for claim in suspects.claims() if claim[0] not in self._known)

    def _renamed(self, changed: Iterable[Fact]) -> Iterator[Node]:
        """The nodes that came to be mentioned or ceased to be, and unlike others keep their facts meanwhile."""
        program, lingering = self._graph.program, self._graph.lingering
        for fact in changed:
            if fact.predicate is program.mentioned and (
                fact.subject.term in program.nominals or fact.subject in lingering
            ):
                yield fact.subject


def _names(nodes: Iterable[Node]) -> set[Term]:
    return {name for node in nodes if node.sort != DATA for name in names_of(node)}


def _names_in(facts: list[Fact]) -> set[Term]:
    """The names of the individuals at their ends."""
    names: set[Term] = set()
    for node in {*map(_subject, facts), *map(_object, facts)}:
        if node is not None and node.sort != DATA:
            if node.synonyms:
                names.update(names_of(node))
            elif node.term is not None:
                names.add(node.term)
    return names
