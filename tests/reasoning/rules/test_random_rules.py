"""Random rules over random changes, against naive evaluation: a fresh reasoner, and each rule asked again each round.

Terms come in three layers. A rule negates only lower layers than its head's, so the naive order is layer by layer.
"""

from contextlib import contextmanager, suppress
from itertools import combinations
from random import Random

import pytest

from owlwire_reasoning import Cache, Document, InconsistentError, KnowledgeBase, Rule, TooHardError
from tests.reasoning.scenario import NS, either, non, one_of, only, ontology, some

NAMES = [":a", ":b", ":c"]
LAYERS = range(3)


def classes(*layers):
    return [f":{letter}{layer}" for layer in layers for letter in "ABC"]


class Case:
    def __init__(self, seed, negation):
        self.rng = rng = Random(seed)
        self.negation = negation
        declarations = "".join(f":p{layer} a owl:ObjectProperty . " for layer in LAYERS)
        self.ontology = ontology(declarations + "".join(self.axiom() for _ in range(rng.randint(1, 6))))

    def axiom(self):
        layer = self.rng.choice(LAYERS)
        (a, b, c), p = self.rng.sample(classes(layer), 3), f":p{layer}"
        stays = [
            f"{a} owl:disjointWith {b}",
            f"{a} rdfs:subClassOf {either(b, c)}",
            f"{either(a, b)} rdfs:subClassOf {c}",
        ]
        stays += [f"{a} rdfs:subClassOf {only(p, b)}", f"{a} rdfs:subClassOf {some(p, b)}", f"{p} rdfs:range {a}"]
        stays += [f"{some(p, a)} rdfs:subClassOf {b}", f"{a} rdfs:subClassOf {b}"]
        merges = [f"{p} a owl:FunctionalProperty", f"{a} rdfs:subClassOf {one_of(':a', ':b')}"]
        return self.rng.choice(stays + merges * (not self.negation)) + " . "

    def rule(self):
        rng, layer = self.rng, self.rng.choice(LAYERS)
        (a, b, c), p = rng.sample(classes(*range(layer + 1)), 3), f":p{rng.randint(0, layer)}"
        head = rng.choice([f"?x a {rng.choice(classes(layer))}"] * 3 + [f"?x :p{layer} ?y", f":d :p{layer} ?x"])
        bodies = [f"?x {p} ?y . ?y a {a}", f"?y {p} ?x", f"?x a {a} . ?y a {b}", f"?x a {either(a, b)} ; {p} ?y"]
        bodies += [f"?x {p} ?y, [ a {a} ]", f"{{ ?x {p} ?y }} UNION {{ ?x a {c} . ?y a {c} }}"]
        if self.negation:
            bodies += [f"?x {p}+ ?y . ?y a {a}", f"?x a {a} . ?y a {b} FILTER EXISTS {{ ?x {p} ?z }}"]
        if self.negation and layer:
            low, q = rng.choice(classes(*range(layer))), f":p{rng.randrange(layer)}"
            bodies += [
                f"?x {p} ?y FILTER NOT EXISTS {{ ?x a {low} }}",
                f"?x a {a} . ?y a {a} MINUS {{ ?x {q} ?y }}",
            ] * 3
            bodies += [f"?y a {a} {{ SELECT ?x {{ ?x {q} ?z }} GROUP BY ?x HAVING(COUNT(*) = 1) }}"] * 2
        return layer, Rule("derive", f"CONSTRUCT {{ {head} }} {{ {rng.choice(bodies)} }}")

    def statements(self):
        rng, layer = self.rng, self.rng.choice([0, 0, 1, 2])
        (a, b), (x, y) = rng.sample(classes(layer), 2), rng.choices(NAMES, k=2)
        said = [f"{x} a {a}", f"{x} :p{layer} {y}"] * 4 + [f"{x} a {either(a, b)}", f"{x} a {non(a)}"]
        return rng.choice(said) + " . " + (self.statements() if rng.random() < 0.5 else "")

    def naive(self, publications, rules):
        """The knowledge base with all conclusions published, or None if that is inconsistent."""
        kb, drawn = KnowledgeBase(self.ontology), set()
        with suppress(InconsistentError):
            kb.publish("all", "".join(publications.values()))
            for layer in LAYERS:
                queries = [rule.query for level, rule in rules.values() if level == layer]
                while new := {triple for query in queries for triple in kb.query(query).rows} - drawn:
                    drawn |= new
                    kb.publish("drawn", Document(sorted(drawn), {}))
            return kb
        return None


EVERYTHING = "SELECT * { ?s ?p ?o }"


@contextmanager
def budget(kb, steps):
    kb._reasoner.allowance = lambda assertions=0: steps if kb._reasoner.budget else float("inf")
    try:
        yield
    finally:
        del kb._reasoner.allowance


def walk(seed, *, negation, starved=False, steps=16, cache=None):
    """If `starved`, the budget of each change runs out at random."""
    case = Case(seed, negation)
    rng, kb, publications, rules = case.rng, KnowledgeBase(case.ontology, cache=cache), {}, {}
    queries = [
        f"SELECT ?x {{ ?x a {rng.choice([a, either(a, b)])} }}" for a, b in [rng.sample(classes(*LAYERS), 2)] * 2
    ]
    queries += [EVERYTHING] * (seed % 2)
    followed = {kb.subscribe(query): (query, set(kb.query(query).rows)) for query in queries}
    matched = kb.subscribe(queries[0], match="publications")
    for step in range(steps):
        after, rules_after, id = dict(publications), dict(rules), str(rng.randrange(4))
        table = rules_after if step < 3 or rng.random() < 0.2 else after
        if id in table and rng.random() < 0.5:
            del table[id]
        else:
            table[id] = case.statements() if table is after else case.rule()
        expected = case.naive(after, rules_after)
        try:
            with budget(kb, rng.choice([3, 30, 90, 300]) if starved else 10**6):
                if table is rules_after:
                    update = kb.apply(rules={id: table[id][1] if id in table else None})
                else:
                    update = kb.publish(id, table[id]) if id in table else kb.retract(id)
        except TooHardError:
            assert starved and id in table
            update = kb.apply()
            assert not update.deltas
        except InconsistentError as error:
            assert expected is None and id in table
            blamed = {
                other: after[other] for other in after if other in error.conflicts or (other == id and table is after)
            }
            assert negation or case.naive(blamed, {other: rules_after[other] for other in error.rules}) is None
            update = kb.apply()
            assert not update.deltas
        else:
            assert starved or bool(update.suspended) == (expected is None)
            publications, rules = after, rules_after
        rules = {id: rule for id, rule in rules.items() if id not in update.suspended}
        followed = {subscription: followed[subscription] for subscription in followed.keys() - update.ended}
        matched = kb.subscribe(queries[0], match="publications") if matched in update.ended else matched
        expected = case.naive(publications, rules)
        for subscription, (query, rows) in followed.items():
            added, removed = update.deltas.get(subscription, ((), ()))
            assert rows.issuperset(removed) and rows.isdisjoint(added)
            rows ^= {*added, *removed}
            assert rows == set(subscription.answers) == set(expected.query(query).rows), query
        assert {row[:1] for row in matched.answers} == set(expected.query(queries[0]).rows)
        if step % 4 == 3:
            assert set(kb.query(EVERYTHING).rows) == set(expected.query(EVERYTHING).rows)
            for (name,) in expected.query(queries[0]).rows:
                assert kb.explain(queries[0], {"x": name}, limit=1).justifications
        if step % 8 == 7 and not negation:
            assert {(name, match.publications) for name, match in matched.answers} == minimal_sets(
                case, publications, rules, queries[0]
            )
    kb.apply(retract=publications, rules=dict.fromkeys(rules))
    assert not kb._subscriptions.rulebook.fixpoint.firings._by_key
    assert starved or NS + "d" not in kb._reasoner.graph.store.nodes


def minimal_sets(case, publications, rules, query):
    found = set()
    for size in range(len(publications) + 1):
        for ids in combinations(sorted(publications), size):
            for (name,) in case.naive({id: publications[id] for id in ids}, rules).query(query).rows:
                if not any(name == other and set(fewer) <= set(ids) for other, fewer in found):
                    found.add((name, ids))
    return found


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("starved", [False, True])
@pytest.mark.parametrize("negation", [False, True])
def test_conclusions_are_those_of_naive_evaluation(seed, negation, starved):
    walk(seed, negation=negation, starved=starved)


@pytest.mark.parametrize("seed", range(15, 19))
def test_a_tiny_cache_changes_no_conclusion(seed, tmp_path):
    walk(seed, negation=seed % 2, starved=seed % 4 > 1, cache=Cache(tmp_path / "cache", 20_000))
