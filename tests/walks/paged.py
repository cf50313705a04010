"""Walks on a knowledge base that has room for only a few individuals. A fresh one, in memory, judges them."""

import tempfile
from pathlib import Path
from random import Random

from owlwire_reasoning import Cache, KnowledgeBase

from . import cases
from .replay import FreshKnowledgeBase, MismatchError, Walk
from .variations import AnnexedWalk, MatchesWalk, StarvedWalk

_MEMORIES = (0, 10_000, 40_000)


class RestartedWalk(Walk):
    """It is saved at random, and at random it starts again from the last save, as after a crash."""

    def __init__(self, kb, judge):
        super().__init__(kb, judge)
        self.rng = Random(0)
        self.saved = None

    def take(self, step):
        super().take(step)
        if self.rng.random() < 0.4 and self.kb.save():
            self.saved = dict(self.live)
        if self.saved is not None and self.rng.random() < 0.3:
            self.restart()

    def restart(self):
        live, queries = self.live, {id: query for id, (query, _) in self.subscriptions.items()}
        self.kb.close()
        self.kb, self.live, self.subscriptions = self.judge.open(self.judge.ontology), dict(self.saved), {}
        if self.kb.resumed.keys() != self.saved.keys():
            raise MismatchError("not resumed", self.kb.resumed)
        steps = [cases.Subscribe(id, query) for id, query in queries.items()]
        steps += [cases.Retract(id) for id in self.saved if self.saved[id] != live.get(id)]
        steps += [cases.Publish(id, live[id]) for id in live if self.saved.get(id) != live[id]]
        for step in steps:
            super().take(step)


class PagedJudge(FreshKnowledgeBase):
    walk = RestartedWalk

    def __init__(self, axioms):
        super().__init__(axioms)
        self.folder = tempfile.TemporaryDirectory()
        self.memory = _MEMORIES[len(axioms) % len(_MEMORIES)]

    def open(self, ontology):
        return KnowledgeBase(ontology, cache=Cache(Path(self.folder.name, "cache"), self.memory))


class PagedMatchesJudge(PagedJudge):
    walk = MatchesWalk


class PagedStarvedJudge(PagedJudge):
    walk = StarvedWalk


class PagedAnnexedJudge(PagedJudge):
    walk = AnnexedWalk
