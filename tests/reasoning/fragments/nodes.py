"""A fragment with a store of its own, and a cluster of them beside a whole knowledge base."""

from owlwire_reasoning import ConstraintError, Fragment, InconsistentError, KnowledgeBase, parse_rdf
from tests.reasoning.scenario import ontology


class Node(Fragment):
    def __init__(self, ontology, **options):
        self.store = {}
        self.reads = 0
        super().__init__(ontology, self._read, **options)

    def apply(self, publish=None, retract=(), **options):
        update = super().apply(publish, retract, **options)
        self.store = {id: document for id, document in self.store.items() if id not in retract} | (publish or {})
        return update

    def forget(self):
        """Outlast the hysteresis."""
        self.let_go()
        self.let_go()

    @property
    def held(self):
        return self.assertions

    def _read(self, id):
        self.reads += 1
        return self.store[id]


class Cluster:
    """The deciding fragment must judge each change as the whole does. Followers get only those that are accepted."""

    def __init__(self, ontology):
        self.ontology = ontology
        self.whole = KnowledgeBase(ontology)
        self.decider = Node(ontology)
        self.followers = []
        self.rules = {}
        self._subscriptions = {}

    def join(self):
        follower = Node(self.ontology, decides=False)
        follower.apply(self.decider.store, rules=self.rules, forced=True)
        self.followers.append(follower)
        return follower

    def fail_over(self, successor):
        self.followers = [self.decider if each is successor else each for each in self.followers]
        self.decider.decides, successor.decides = False, True
        self.decider = successor

    def subscribe(self, node, query, **options):
        subscription = node.subscribe(query, **options)
        self._subscriptions[subscription] = node, self.whole.subscribe(query, **options), set(subscription.answers)
        self.check()
        return subscription

    def unsubscribe(self, subscription):
        node, counterpart, _ = self._subscriptions.pop(subscription)
        node.unsubscribe(subscription)
        self.whole.unsubscribe(counterpart)

    def change(self, publish=(), retract=(), rules=()):
        """Returns the refusal, if there is one."""
        documents = {id: parse_rdf(text, prefixes=self.whole.prefixes) for id, text in dict(publish).items()}
        rules, refusals, updates = dict(rules), [], []
        for kb in (self.whole, self.decider):
            try:
                updates.append(kb.apply(documents, retract, rules=rules))
            except (InconsistentError, ConstraintError) as error:
                refusals.append(error)
        assert not refusals or [type(error) for error in refusals] == [type(refusals[0])] * 2, refusals
        if refusals:
            return refusals[1]
        assert updates[0].suspended.keys() == updates[1].suspended.keys()
        rules |= dict.fromkeys(updates[1].suspended)
        self.rules = {id: rule for id, rule in (self.rules | rules).items() if rule}
        updates += [follower.apply(documents, retract, rules=rules, forced=True) for follower in self.followers]
        for subscription, (added, removed) in (each for update in updates[1:] for each in update.deltas.items()):
            followed = self._subscriptions[subscription][2]
            assert (added or removed) and followed.issuperset(removed) and followed.isdisjoint(added)
            followed ^= {*added, *removed}
        self.check()
        return None

    def check(self):
        for subscription, (_, counterpart, followed) in self._subscriptions.items():
            assert set(subscription.answers) == followed
            assert exact(followed) == exact(counterpart.answers)


def exact(rows):
    """Past the cap, which sets of publications are listed is anyone's choice."""
    return {row[:-1] if row and getattr(row[-1], "truncated", False) else row for row in rows}


def following(turtle, *publications, **options):
    """A fragment that does not decide, and has been told of the publications `p0`, `p1` and so on."""
    node = Node(ontology(turtle), decides=False, **options)
    for number, text in enumerate(publications):
        node.publish(f"p{number}", text)
    return node
