"""Fragments against a whole knowledge base. At length: `python -m tests.walks.walk --judge fragments`."""

import pytest

from owlwire_reasoning import Rule
from tests.reasoning.fragments.nodes import Cluster
from tests.reasoning.rules.test_random_rules import LAYERS, NAMES, Case, classes
from tests.reasoning.scenario import either
from tests.walks.fragments import FragmentsJudge, FragmentsWalk
from tests.walks.generate import random_case
from tests.walks.profiles import PROFILES


def share_held(shares):
    held, live = map(sum, zip(*shares, strict=True))
    return held / live


@pytest.mark.parametrize("profile", PROFILES)
def test_fragments_leave_assertions_out_and_answer_as_the_whole_does(profile):
    shares = []
    for seed in range(2):
        case = random_case(profile, seed)
        judge = FragmentsJudge(case.axioms)
        if judge.consistent(frozenset()):
            walk = FragmentsWalk(None, judge)
            for step in case.steps:
                walk.take(step)
            shares += walk.shares
    assert 0 < share_held(shares) < 0.9


def walk_with_rules(seed, negation):
    """Returns how many rules were in force on each follower after each step, and how many were live."""
    case = Case(seed, negation)
    rng, cluster, shares = case.rng, Cluster(case.ontology), []

    def query():
        (a, b), p = rng.sample(classes(*LAYERS), 2), f":p{rng.choice(LAYERS)}"
        patterns = [f"?x a {a}"] * 3 + [f"?x a {either(a, b)}", f"?x {p} ?y", f"?x {p} {rng.choice(NAMES)}"]
        return f"SELECT ?x {{ {rng.choice([*patterns, f':d {p} ?x', '?x a owl:Thing'])} }}"

    asker = cluster.join()
    for match in ("answers", "answers", "answers" if negation else "publications"):
        cluster.subscribe(cluster.join(), query(), match=match)
    for step in range(20):
        id, roll = str(rng.randrange(4)), rng.random()
        if step < 3 or roll < 0.15:
            cluster.change(rules={id: None if id in cluster.rules and roll < 0.05 else case.rule()[1]})
        elif roll < 0.2:
            cluster.change(rules={"constraint": Rule("constraint", query())})
        elif roll < 0.25:
            cluster.fail_over(rng.choice(cluster.followers))
        elif roll < 0.45 and id in cluster.decider.store:
            cluster.change(retract=[id])
        else:
            cluster.change({id: case.statements()})
        for node in (asker, rng.choice(cluster.followers)):
            assert node.query(text := query()).rows == cluster.whole.query(text).rows, text
            if "constraint" in cluster.rules:
                assert node.violations("constraint") == cluster.whole.violations("constraint")
            node.forget()
        cluster.check()
        shares += ((len(node.share().rules), len(cluster.rules)) for node in cluster.followers)
    return shares


@pytest.mark.parametrize("negation", [False, True])
def test_fragments_leave_rules_out_of_force_and_answer_as_the_whole_does(negation):
    assert 0 < share_held([share for seed in range(5) for share in walk_with_rules(seed, negation)]) < 0.7
