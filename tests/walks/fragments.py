"""A walk on fragments, beside a whole knowledge base.

The vocabulary is small, so two queries together need most of it. Each subscription therefore has a node to itself.
"""

from random import Random

from tests.reasoning.fragments.nodes import Cluster

from . import cases
from .generate import Generator
from .profiles import PROFILES
from .replay import FreshKnowledgeBase
from .turtle import SPARQL_HEADER, document, sparql


class FragmentsWalk:
    def __init__(self, kb, judge):
        self.cluster = Cluster(judge.ontology)
        self.asker = self.cluster.join()
        self.rng = Random(len(judge.ontology.axioms))
        self.questions = Generator(PROFILES["sroiq"], repr(judge.ontology.axioms))
        self.subscriptions = {}
        self.shares = []
        """After each step, how many assertions each node held, and how many were live."""

    def take(self, step):
        cluster = self.cluster
        match step:
            case cases.Publish(id, assertions):
                cluster.change({id: document(assertions)})
            case cases.Retract(id) if id in cluster.decider.store:
                cluster.change(retract=[id])
            case cases.Subscribe(id, query):
                match = self.rng.choice(["answers", "answers", "publications"])
                self.subscriptions[id] = cluster.subscribe(cluster.join(), SPARQL_HEADER + sparql(query), match=match)
            case cases.Unsubscribe(id) if id in self.subscriptions:
                cluster.unsubscribe(self.subscriptions.pop(id))
        if self.rng.random() < 0.1:
            cluster.fail_over(self.rng.choice(cluster.followers))
        for node in (self.asker, self.rng.choice(cluster.followers)):
            self.ask(node)
        nodes = [cluster.decider, *cluster.followers]
        for node in (self.asker, *self.rng.sample(nodes, 2)):
            node.forget()
        cluster.check()
        self.shares += ((node.assertions, node.live_assertions) for node in nodes)

    def ask(self, node):
        whole, roll = self.cluster.whole, self.rng.random()
        if roll < 0.15:
            general, specific = (f"<{name}>" for name in self.rng.sample(cases.CLASSES, 2))
            assert node.subsumes(general, specific) == whole.subsumes(general, specific), (general, specific)
            return
        x = self.rng.choice(cases.INDIVIDUALS)
        role = self.rng.choice(cases.ROLES)
        odd = ["?x a owl:Thing", f"?x a [ owl:oneOf (<{x}>) ]", f"?x <{role}>* ?y", f"<{x}> <{role}>+ ?y"]
        odd += [f"?x <{role}> <{x}>", f"<{x}> <{role}> ?y", f"?x <{role}> ?y FILTER NOT EXISTS {{ ?y <{role}> <{x}> }}"]
        text = f"SELECT * {{ {self.rng.choice(odd)} }}" if roll < 0.45 else sparql(self.questions.query())
        found, expected = (kb.query(SPARQL_HEADER + text) for kb in (node, whole))
        assert found == expected, (found, expected, text)


class FragmentsJudge(FreshKnowledgeBase):
    walk = FragmentsWalk
