"""The completion graph: one cached model of the knowledge base, mended after each change.

Changes are made with `state`, `unstate`, `hold` and `release`; `settle` then restores the model. All of it is
journalled until `commit`, and `roll_back` returns to any earlier model.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import inf

from ..clauses.compile import Compiled, Ground
from ..clauses.program import Definition, Program
from ..clauses.shapes import INDIVIDUAL, Concept, Demand, Role
from ..errors import TooHardError, UnsupportedError
from ..owl.terms import Anyone, Term
from .agenda import Agenda
from .blocking import Blocking
from .choices import Choices
from .counting import Counting
from .definitions import Definitions
from .disjunctions import Disjunctions
from .equality import Equality
from .existentials import Existentials
from .facts import Clash, Fact, Goal, Node, Source
from .propagation import Propagation
from .store import Mark, Store
from .values import Values
from .withdrawal import withdraw

_FEW = 16


class CompletionGraph:
    def __init__(self, program: Program, store: Store) -> None:
        self.program = program
        self.store = store
        self._agenda = agenda = Agenda()
        self.definitions = Definitions(program, store, agenda)
        self.choices = choices = Choices(program, store, agenda)
        self.lingering: set[Node] = set()
        """The nodes of retracted facts that there was too little budget to take away."""
        blocking = self._blocking = Blocking(program, store, agenda)
        self._propagation = Propagation(program, store, agenda)
        self._equality = Equality(program, store, agenda, blocking)
        self._disjunctions = Disjunctions(program, store, agenda, choices)
        self._counting = Counting(program, store, agenda, choices, self.withdraw)
        self._values = Values(program, store, agenda, choices)
        self._existentials = Existentials(program, store, agenda, blocking)
        # No model is empty, whether or not anything is named.
        store.label(program.thing, store.unnamed_node(INDIVIDUAL, None), (), None)

    def settle(self, budget: float) -> Clash | None:
        """Extend the graph to a model, or return the clash that no choice can avoid.

        Raises TooHardError after `budget` steps, or on a data value too large to handle. After that or a clash, the
        caller must roll back.
        """
        self.store.ceiling = len(self.store.journal) + budget
        self._agenda.reconsidered.clear()
        try:
            return self._search()
        except UnsupportedError as error:
            raise TooHardError(str(error)) from None
        finally:
            self.store.ceiling = inf

    def _search(self) -> Clash | None:
        agenda = self._agenda
        while True:
            self._propagation.run()
            if agenda.clashes:
                if clash := self._revise():
                    return clash
            elif not (
                (agenda.equalities and self._equality.merge_next())
                or (agenda.units and self._disjunctions.deduce_next())
                or (agenda.limits and self._counting.enforce_next())
                or ((agenda.disjunctions or agenda.undecided) and self._disjunctions.decide_next())
                or (agenda.values and self._values.fix_next())
                or (agenda.relabelled and self._blocking.regroup_next())
                or (agenda.demands and self._existentials.expand_next())
            ):
                return None

    def state(self, ground: Ground, source: Source) -> None:
        """Assert facts in the name of a new source, and hold their definition."""
        program, store = self.program, self.store
        if ground.definition:
            self.definitions.hold(ground.definition)
        label, edge, mentioned = store.label, store.edge, program.mentioned
        nodes: dict[Term, Node] = {}
        facts = []
        for name in ground.names:
            node = nodes[name] = store.node(name)
            facts.append(label(mentioned, node, (), None))
        if program.has_rules:
            facts += [label(program.named, nodes[name], (), None) for name in ground.names if type(name) is not Anyone]
        for concept, name in ground.labels:
            facts.append(label(concept, nodes[name], (), None))
        for role, subject, value in ground.edges:
            facts.append(edge(role, nodes[subject], nodes.get(value) or store.node(value), (), None))
        source.facts = facts
        store.state(facts, source)

    def unstate(self, sources: Iterable[Source], definitions: Iterable[Definition]) -> None:
        """Take away what these sources assert, and release these definitions."""
        unsupported: list[Fact] = []
        for source in sources:
            unsupported += self.store.unstate(source.facts, source)
        for definition in definitions:
            unsupported += self.definitions.release(definition)
        # Short-lived individuals are the rule, and nothing is left of one that is neither mentioned nor a nominal.
        program, gone = self.program, set()
        for fact in () if self.store.concluded else unsupported:
            if fact.predicate is program.mentioned and fact.subject.term not in program.nominals:
                gone.add(fact.subject)
        withdraw(program, self.store, unsupported, self._repair, gone - self.lingering)

    def withdraw(self, unsupported: Iterable[Fact]) -> None:
        withdraw(self.program, self.store, unsupported, self._repair, frozenset())

    @classmethod
    def of(cls, compiled: Compiled, store: Store | None = None) -> "CompletionGraph":
        """The graph of an ontology, yet to be settled."""
        graph = cls(compiled.program, store or Store())
        graph.state(compiled.ground, Source())
        return graph

    def mark(self) -> Mark:
        """A point to roll back to. Take it only while the graph is a model."""
        return self.store.mark()

    def steps_since(self, mark: Mark) -> int:
        return len(self.store.journal) - mark.steps

    def roll_back(self, mark: Mark) -> None:
        self.store.roll_back(mark)
        self._agenda.clear()

    @contextmanager
    def supposing(self) -> Iterator[Mark]:
        """Whatever is done inside leaves no trace."""
        mark = self.mark()
        try:
            yield mark
        finally:
            self.roll_back(mark)

    def deny(self, goal: Goal, budget: float) -> None:
        """Assume that a chosen fact is false, and mend the model. If there is none without it, it is now certain."""
        predicate, subject, object = goal
        self.choices.assume((predicate.negated(), subject, object))
        clash = self.settle(budget)
        assert clash is None, "an assumption is revised like any choice, and there was a model before it"

    def _revise(self) -> Clash | None:
        """Withdraw the choice behind the latest clash. Returns the clash if there is none."""
        clashes = self._agenda.clashes
        clash = clashes[-1]
        if any(premise.premises is None for premise in clash.premises):
            clashes.pop()
            return None
        blame = self.choices.blame(clash)
        if blame is None:
            return clash
        culprit = blame.culprit
        self.withdraw([culprit])
        self.store.add((culprit.predicate.negated(), culprit.subject, culprit.object), blame.premises, blame.lemma)
        return None

    def _repair(self, fact: Fact) -> None:
        """Reopen the obligations that a withdrawn fact may have met."""
        predicate, node = fact.predicate, fact.subject
        if isinstance(predicate, Concept):
            if predicate.disjunctions or predicate.fills or node.term is None or node.children:
                self._repair_label(predicate, node)
        else:
            self._repair_edge(fact, predicate, node, fact.other(node))

    def _repair_label(self, concept: Concept, node: Node) -> None:
        agenda = self._agenda
        for clause in concept.disjunctions:
            agenda.units[clause, node] = None
        for demand in concept.fills:
            if isinstance(demand, Demand):
                agenda.demands += ((demand, other) for other, _ in node.neighbours(demand.role.inverse))
        if node.parent or node.children:
            agenda.relabel(node)
        if node.term is None and concept in (self.program.thing, self.program.value):
            (self._existentials if node.parent else self._counting).withdrawn(node)

    def _repair_edge(self, fact: Fact, role: Role, subject: Node, object: Node) -> None:
        program, agenda = self.program, self._agenda
        for direction, end in ((role, subject), (role.inverse, object)):
            for demand in direction.demands if len(direction.demands) < _FEW else _demands_at(end, direction):
                if demand.concept in end.labels:
                    agenda.demands.append((demand, end))
            if end.parent:
                agenda.relabelled[end] = None
        if role is program.same:
            self._equality.withdrawn(fact)
        elif role is program.different:
            if pair := subject.edge(program.undecided, object):
                agenda.undecided[pair] = None
            for direction, others in max(subject, object, key=lambda end: end.age).edges.items():
                counted = [demand for demand in direction.inverse.demands if demand.count > 1]
                agenda.demands += ((demand, other) for demand in counted for other in others)


def _demands_at(node: Node, role: Role) -> list[Demand]:
    return [demand for concept in node.labels for demand in concept.demands if role in demand.role.subroles]
