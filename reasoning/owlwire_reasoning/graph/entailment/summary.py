"""The summary root graph, which says whose entailments an addition can have changed.

It holds, for each root, the labels that some model may give it beyond the certain ones: its doubts. An edge is a *link*
when a doubt flows along it and is a doubt at the far end too. Models can be cut and rejoined along all other edges, so
a fact that was not entailed can become so only if a path of links joins it to something new.

Roots that may be merged, or may gain an edge, form one *tangle*: they are all linked and share all their labels.
The summary may always say too much, never too little. So it only grows, and is dropped once enough has been
withdrawn to pay for a new one. It is drawn only when somebody asks.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...batches import batches
from ...clauses.shapes import INDIVIDUAL, Concept, Demand, Flow, Role
from ..completion import CompletionGraph
from ..facts import Fact, Node
from .outlook import Labels, Outlook, blend, outlook, reaches_literals

_LARGEST_TANGLE = 1000
"""Beyond this many roots the summary gives up, and says that everyone is affected."""
_NONE: Labels = frozenset()


class Summary:
    def __init__(self, graph: CompletionGraph) -> None:
        self._graph = graph
        self._program = graph.program
        self._recognitions: int | None = None
        """Those that it was drawn for. None if it is not drawn."""
        self._outlooks: dict[tuple[Labels, Labels, frozenset[Demand]], Outlook] = {}
        self._version = -1
        self._clear()

    def follow(self, changed: list[Fact], regrouped: list[Node]) -> None:
        """Take in the changes that led to the graph's present model."""
        if self._recognitions is None:
            return
        graph = self._graph
        self._wear += sum(fact.premises is None for fact in changed)
        roots = graph.store.extent(self._program.thing)
        if self._recognitions != graph.definitions.recognitions or self._wear > 8 * len(roots):
            self._recognitions = None
            self._clear()
        else:
            self._take_in(changed, regrouped)

    def reach(self, changed: Iterable[Fact], allowance: int) -> set[Node] | None:
        """The roots linked to the new facts. None stands for all, and is the answer past `allowance` roots."""
        if self._recognitions is None:
            self._recognitions = self._graph.definitions.recognitions
            for roots in batches(fact.subject for fact in self._graph.store.extent(self._program.thing)):
                self._take_in([], roots)
        if self._boundless:
            return None
        reached = {seed for fact in changed if fact.premises is not None for seed in self._seeds(fact)}
        pending, allowance, entangled = list(reached), allowance + len(reached), False
        while pending:
            node = pending.pop()
            linked = list(self._links(node)) if node in self._doubts else []
            if node in self._tangle and not entangled:
                linked += self._tangle
                entangled = True
            for other in linked:
                if other not in reached:
                    reached.add(other)
                    pending.append(other)
            if len(reached) > allowance:
                return None
        return reached

    def _take_in(self, changed: list[Fact], regrouped: list[Node]) -> None:
        if self._version != self._program.version or len(self._outlooks) > 10_000:
            self._version, self._outlooks = self._program.version, {}
        for node in regrouped:
            if self._boundless:
                return
            self._doubts.pop(node, None)
            for fact in node.facts() if _is_root(node) else ():
                self._notice(fact)
        for fact in () if self._boundless else changed:
            self._notice(fact)
        while self._pending and not self._boundless:
            self._evaluate(self._pending.popitem()[0])

    def _clear(self) -> None:
        self._doubts: dict[Node, Labels] = {}
        self._arrivals: defaultdict[Node, set[Concept]] = defaultdict(set)
        self._tangle: set[Node] = set()
        self._blend = _NONE
        self._crowded: set[Role] = set()
        """The roles along which members of the tangle may count their neighbours."""
        self._pending: dict[Node, None] = {}
        self._boundless = False
        self._wear = 0

    def _notice(self, fact: Fact) -> None:
        predicate, node = fact.predicate, fact.subject
        if isinstance(predicate, Concept):
            if _is_root(node) and not predicate.negative:
                self._pending[node] = None
            for demand in predicate.fills if fact.premises is None else ():
                self._pending.update(dict.fromkeys(other for other, _ in node.neighbours(demand.role.inverse)))
            return
        for role, here, there in _directions(fact, predicate):
            if role.demands or role.limits:
                self._pending[here] = None
            if fact.premises is None or not _is_root(here) or there.parent:
                continue
            if there.sort == INDIVIDUAL:
                uncertain = (fact.level and not role.negative) or role is self._program.undecided
                if uncertain or (here in self._tangle and role in self._crowded):
                    self._entangle(here, there)
            for flow in self._doubtful_flows(here, role) if here in self._doubts else ():
                self._send(flow, there)

    def _evaluate(self, node: Node) -> None:
        if not _is_root(node) or self._program.thing not in node.labels or (node.merge and not node.merge.level):
            self._doubts.pop(node, None)
            self._arrivals.pop(node, None)
            return
        labels = [(concept.family, fact.level) for concept, fact in node.labels.items() if not concept.negative]
        if self._program.has_slots and self._program.mentioned in node.labels:
            labels.append((self._program.slot, 0))  # Another model may have a use for it, if this one has not.
        certain = frozenset([concept for concept, level in labels if not level])
        given = frozenset([*(concept for concept, level in labels if level), *self._arrivals.get(node, ())])
        if node in self._tangle:
            self._blend_in(certain | given)
            doubts = frozenset([concept for concept in self._blend if concept.arity or concept not in certain])
        else:
            doubts = self._foresee(node, certain, given)
        for concept in doubts - self._doubts.get(node, _NONE):
            for flow in concept.flows:
                for other, _ in node.neighbours(flow.role):
                    self._send(flow, other)
        if doubts:
            self._doubts[node] = doubts
        else:
            self._doubts.pop(node, None)

    def _foresee(self, node: Node, certain: Labels, given: Labels) -> Labels:
        met = frozenset([demand for concept in certain for demand in concept.demands if _is_met(demand, node)])
        key = certain, given, met
        if key not in self._outlooks:
            self._outlooks[key] = outlook(self._program, *key)
        found = self._outlooks[key]
        self._boundless |= found.escapes
        if found.merges or _is_crowded(node, certain | found.doubts, found.children):
            self._entangle(node)
        return found.doubts

    def _doubtful_flows(self, node: Node, role: Role) -> list[Flow]:
        return [flow for concept in self._doubts.get(node, ()) for flow in concept.flows if role in flow.role.subroles]

    def _send(self, flow: Flow, there: Node) -> None:
        if there.sort != INDIVIDUAL:
            self._boundless |= reaches_literals(self._program, flow)
        elif not there.parent and flow.target.sorts & INDIVIDUAL and flow.target not in self._arrivals[there]:
            self._arrivals[there].add(flow.target)
            self._pending[there] = None

    def _entangle(self, *nodes: Node) -> None:
        pending = list(nodes)
        while pending and not self._boundless:
            node = pending.pop()
            if _is_root(node) and node not in self._tangle:
                self._tangle.add(node)
                self._pending[node] = None
                pending += (other for role, others in node.edges.items() if role in self._crowded for other in others)
                self._boundless = self._program.has_rules or len(self._tangle) > _LARGEST_TANGLE

    def _blend_in(self, labels: Labels) -> None:
        if labels <= self._blend:
            return
        self._blend, nominals, escapes = blend(self._program, self._blend | labels)
        self._boundless |= escapes
        self._crowded = {role for concept in self._blend for limit in concept.limits for role in limit.role.subroles}
        members, self._tangle = self._tangle, set()
        self._entangle(*members, *(self._graph.store.nodes[name] for name in nominals))

    def _seeds(self, fact: Fact) -> Iterator[Node]:
        """The roots whose models a new fact can narrow."""
        predicate = fact.predicate
        if isinstance(predicate, Concept):
            if _is_root(fact.subject) and not predicate.negative:
                yield fact.subject
            return
        for role, here, there in _directions(fact, predicate):
            if _is_root(here) and (
                there.sort != INDIVIDUAL or here in self._tangle or self._doubtful_flows(here, role)
            ):
                yield here

    def _links(self, node: Node) -> Iterator[Node]:
        doubts = self._doubts
        for concept in doubts[node]:
            for flow in concept.flows:
                yield from (other for other, _ in node.neighbours(flow.role) if flow.target in doubts.get(other, _NONE))
        for role, others in node.edges.items():
            sources = {flow.source for concept in doubts[node] for flow in role.arrivals.get(concept, ())}
            yield from (other for other in (others if sources else ()) if not sources.isdisjoint(doubts.get(other, ())))


def _is_root(node: Node) -> bool:
    return node.parent is None and node.sort == INDIVIDUAL


def _directions(edge: Fact, role: Role) -> tuple[tuple[Role, Node, Node], ...]:
    subject, object = edge.subject, edge.other(edge.subject)
    return (role, subject, object), (role.inverse, object, subject)


def _is_met(demand: Demand, node: Node) -> bool:
    """Whether a root is certain to be the witness."""
    for other, edge in node.neighbours(demand.role) if demand.count == 1 else ():
        label = other.labels.get(demand.filler) if demand.filler else edge
        if other.parent is None and label and not label.level and not edge.level:
            return True
    return False


def _is_crowded(node: Node, labels: Labels, children: tuple[Demand, ...]) -> bool:
    for limit in (limit for concept in labels for limit in concept.limits):
        room = limit.count - sum(child.count for child in children if child.role in limit.role.subroles)
        neighbours: set[Node] = set()
        for other, _ in node.neighbours(limit.role):
            if len(neighbours) > room:
                break
            if _is_root(other):
                neighbours.add(other.representative(certain=True))
        if len(neighbours) > room:
            return True
    return False
