"""Put definitions in force on a live graph and take them out again, touching only the facts that they apply to."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count

from ..clauses.program import Definition, Program
from ..clauses.shapes import Arc, Clause, Concept, Demand, Flow, Join, Limit, Local, Loop, Rivalry, Role, Rule, Seed
from . import rules
from .agenda import Agenda
from .facts import Choice, Fact, Source
from .store import Store


class Definitions:
    def __init__(self, program: Program, store: Store, agenda: Agenda) -> None:
        self._program = program
        self._store = store
        self._agenda = agenda
        self._nominals = Source()
        self.recognitions = 0
        """Takes a new number whenever a definition comes into force that can fire on facts already there."""
        self._numbers = count(1)

    def hold(self, definition: Definition) -> None:
        self._store.fresh += dict.fromkeys(self.begin(definition))

    def begin(self, definition: Definition) -> Iterator[Fact]:
        """Put it in force, and return the facts that must fire again. They are looked up only as they are read."""
        program, store = self._program, self._store
        had_slots, joined_slots = program.has_slots, bool(program.slot.joins)
        started = program.hold(definition)
        store.journal.append(partial(program.release, definition))
        if any(new.recognises for new in started):
            store.assign(self, "recognitions", next(self._numbers))
        clauses = _clauses(started)
        for clause in clauses:
            if isinstance(clause, Seed):
                store.state([store.label(clause.concept, store.node(clause.name), (), None)], self._nominals)
            elif isinstance(clause, Rule) and not any(atom.is_stored for atom in clause.body):
                rules.fire_all(store, self._agenda, program, clause)
        mentions: Iterable[Fact] = ()
        if program.slot.joins and not joined_slots:
            mentions = store.extent(program.mentioned)
        elif program.has_slots and not had_slots:
            mentions = self._merged_mentions()
        return chain(chain.from_iterable(map(self._triggers, clauses)), mentions)

    def release(self, definition: Definition) -> Iterator[Fact]:
        """Returns the facts that are left without support. They are looked up only as they are read."""
        program, store = self._program, self._store
        ended = program.release(definition)
        store.journal.append(partial(program.hold, definition))
        clauses, seeds = _clauses(ended), list[Fact]()
        for clause in clauses:
            if isinstance(clause, Seed):
                seeds += store.unstate([store.nodes[clause.name].labels[clause.concept]], self._nominals)
        meaningless = dict.fromkeys(concept for old in ended for concept in old.private)
        meaningless |= dict.fromkeys(old.concept for old in ended if not program.is_defined(old.concept))
        if ended and not program.has_slots:
            meaningless[program.slot] = None
        meaningless.pop(program.thing, None)
        due = (self._due_to(clause) for clause in clauses if _head(clause) not in meaningless)
        labels = (store.extent(each) for concept in meaningless for each in (concept, concept.negation) if each)
        return chain(seeds, chain.from_iterable(due), chain.from_iterable(labels))

    def _merged_mentions(self) -> Iterator[Fact]:
        for equality in self._store.extent(self._program.same):
            for end in (equality.subject, equality.other(equality.subject)):
                if end.merge is equality and (mention := end.labels.get(self._program.mentioned)):
                    yield mention

    def _due_to(self, clause: Clause) -> Iterator[Fact]:
        return (fact for trigger in self._triggers(clause) for fact in trigger.dependents if _is_due_to(fact, clause))

    def _triggers(self, clause: Clause) -> Iterable[Fact]:
        """Facts of which every application of the clause uses one."""
        extent = self._store.extent
        match clause:
            case Local(body=body) | Join(body=body):
                return min(map(extent, body), key=len)
            case Rivalry(predicates=predicates):
                return chain.from_iterable(
                    sorted((extent(p) for p in predicates if isinstance(p, Concept)), key=len)[:-1]
                )
            case Flow(source=source, role=role):
                edges = [extent(subrole) for subrole in role.subroles]
                if source and source is not self._program.slot and len(extent(source)) <= sum(map(len, edges)):
                    return extent(source)
                return chain.from_iterable(edges)
            case Demand(concept=concept) | Limit(concept=concept) | Arc(concept=concept):
                return extent(concept)
            case Loop(role=role):
                return self._loops(role)
        # Rules, closures and disjoint roles come only with the ontology, before there is any fact.
        return ()

    def _loops(self, role: Role) -> Iterator[Fact]:
        return (edge for sub in role.subroles for edge in self._store.extent(sub) if edge.subject is edge.object)


def _clauses(definitions: Iterable[Definition]) -> list[Clause]:
    return [clause for definition in definitions for clause in definition.clauses]


def _is_due_to(fact: Fact, clause: Clause) -> bool:
    return fact.reason is clause or (isinstance(fact.reason, Choice) and fact.reason.clause is clause)


def _head(clause: Clause) -> Concept | None:
    """The one concept that it derives, if there is one."""
    match clause:
        case Flow(target=head) | Join(head=head) | Local(heads=(head,)):
            return head
    return None
