"""What a fragment holds for each kind of reasoning, when it lets go, and that each of its methods knows the whole."""

import pytest

from owlwire_reasoning import Fragment, KnowledgeBase, Rule, TooHardError, UnsupportedError
from tests.reasoning.fragments.nodes import Cluster, following
from tests.reasoning.scenario import (
    NS,
    ask,
    at_most,
    between,
    either,
    follow,
    non,
    one_of,
    only,
    ontology,
    pigeons,
    rule,
    shown,
    some,
    value,
)

NOISE = ":a :unrelated :b . :b a :Unrelated ."
VALUED = ":v a owl:DatatypeProperty ."
LINKED = ":r a owl:ObjectProperty ."

# An ontology, assertions that are all needed, a pattern, and its answers.
REASONING = {
    "a refuted alternative": (
        f":A rdfs:subClassOf {either(':B', ':C')} . :C owl:disjointWith :D .",
        ":a a :A, :D .",
        "?x a :B",
        {"a"},
    ),
    "an alternative refuted at a neighbour": (
        f":A rdfs:subClassOf {either(':B', only(':r', ':C'))} .",
        f":a a :A ; :r :b . :b a {non(':C')} .",
        "?x a :B",
        {"a"},
    ),
    "a denied edge": (
        f":A rdfs:subClassOf {either(':B', value(':r', ':b'))} .",
        ":a a :A . [] a owl:NegativePropertyAssertion ; "
        "owl:sourceIndividual :a ; owl:assertionProperty :r ; owl:targetIndividual :b .",
        "?x a :B",
        {"a"},
    ),
    "a merge that a clash decides": (
        f":A rdfs:subClassOf {at_most(2, ':r')} . :C owl:disjointWith :D .",
        ":a a :A ; :r :b, :c, :d . :b a :B, :C . :c a :C . :d a :D .",
        "?x a :B",
        {"b", "c"},
    ),
    "an unnamed neighbour that is a nominal": (
        f":A rdfs:subClassOf {some(':r', ':C')} . :C rdfs:subClassOf {one_of(':c')} .",
        ":a a :A .",
        "?x :r :c",
        {"a"},
    ),
    "a key": (
        f"{VALUED} :C owl:hasKey (:v) .",
        ":a a :B, :C ; :v 1 . :b a :C ; :v 1 .",
        "?x a :B",
        {"a", "b"},
    ),
    "an alias of the query's constant": (LINKED, ":a :r :b . :b owl:sameAs :c .", "?x :r :c", {"a"}),
    "an alias in the ontology": (f"{LINKED} :b owl:sameAs :c .", ":a :r :b .", "?x :r :c", {"a"}),
    "an inverse at the query's constant": (":s owl:inverseOf :r .", ":c :s :a .", "?x :r :c", {"a"}),
    "a SWRL rule": (rule(":s :X :Y, :C :Y", ":r :X :Y"), ":a :s :c . :c a :C .", "?x :r :c", {"a"}),
    "a value that two ranges leave": (
        f"{VALUED} :A rdfs:subClassOf {some(':v', between(1, 2))} . :C rdfs:subClassOf {only(':v', between(2, 3))} .",
        ":a a :A, :C .",
        "?x :v ?n",
        {"a 2"},
    ),
    "an alternative that asks for a value of an empty range": (
        f"{VALUED} :A rdfs:subClassOf {either(':B', some(':v', between(2, 1)))} .",
        ":a a :A .",
        "?x a :B",
        {"a"},
    ),
    "a class expression that comes after the edge": ("", f":a :r :b . :a a {only(':r', ':B')} .", "?x a :B", {"b"}),
    "a chain": (":t owl:propertyChainAxiom (:r :s) .", ":a :r :b . :b :s :c .", "?x :t :c", {"a"}),
}


@pytest.mark.parametrize("subscribed_first", [False, True])
@pytest.mark.parametrize(("axioms", "needed", "pattern", "answers"), REASONING.values(), ids=REASONING)
def test_it_holds_what_an_answer_needs_and_nothing_else(axioms, needed, pattern, answers, subscribed_first):
    node = following(axioms, NOISE)
    subscription = follow(node, pattern) if subscribed_first else None
    for number, statement in enumerate(needed.removesuffix(" .").split(" . ")):
        node.publish(f"needed{number}", statement + " .")
    assert shown((subscription or follow(node, pattern)).answers) == answers
    held, live = (node.assertions, node.live_assertions)
    assert live - held == 2


def test_a_follower_needs_nothing_for_a_clash_that_no_choice_leads_to():
    node = following(":B owl:disjointWith :C .", ":a a :B . :b a :C .")
    assert (ask(node, "?x a :B"), node.held) == ({"a"}, 1)
    node.decides = True
    assert node.held == 2


def test_a_constant_narrows_a_property_until_names_can_be_equated():
    node = following(LINKED, ":a :r :c . :b :r :d .")
    subscription = follow(node, "?x :r :c")
    assert (node.held, node.share().individuals) == (1, (NS + "c",))
    assert shown(node.publish("alias", ":c owl:sameAs :d .").deltas[subscription].added) == {"b"}
    node.retract("alias")
    node.forget()
    assert node.held == 1


def test_many_constants_on_one_property_cost_a_bounded_number_of_searches():
    node = following(LINKED, "".join(f":a{n} :r :c{n} ." for n in range(300)))
    assert all(shown(follow(node, f"?x :r :c{n}").answers) == {f"a{n}"} for n in range(300))
    assert node.reads < 300


@pytest.mark.parametrize("pattern", ["?x a :B", "?x a owl:Thing", "?x owl:sameAs ?x"])
def test_what_holds_of_everything_holds_of_names_in_assertions_that_are_left_out(pattern):
    node = following("owl:Thing rdfs:subClassOf :B .", NOISE)
    assert (ask(node, pattern), node.held) == ({"a", "b"}, 0)


def test_a_name_in_a_class_expression_is_an_answer_only_while_it_is_mentioned():
    node = following("", NOISE)
    subscription = follow(node, f"?x a {one_of(':a', ':z')}")
    assert shown(subscription.answers) == {"a"}
    assert shown(node.retract("p0").deltas[subscription].removed) == {"a"}


def test_a_rule_whose_negated_input_is_left_out_does_not_fire():
    node = following(":C owl:disjointWith :A .", ":a a :A, :B .")
    subscription = follow(node, "?x a :A")
    node.apply(rules={"r": Rule("derive", "CONSTRUCT { ?x a :C } { ?x a :A FILTER NOT EXISTS { ?x a :B } }")})
    assert (shown(subscription.answers), node.held, node.share().rules) == ({"a"}, 1, ())
    assert (ask(node, "?x a :C"), node.held, node.share().rules) == (set(), 2, ("r",))


def test_a_repeated_question_collects_once_and_is_let_go_in_the_end():
    node = following("", ":a a :A .", NOISE)
    for _ in range(3):
        assert ask(node, "?x a :A") == {"a"}
        node.let_go()
    assert (node.reads, node.held) == (1, 1)
    node.let_go()
    assert node.held == 0 and not node._reasoner.graph.store.nodes


def test_a_question_too_hard_to_collect_for_is_refused_and_leaves_nothing():
    node = following("", ":a a :A .", budget=300)
    escapes = pigeons(7).replace("; owl:oneOf (", "; owl:oneOf ( :spare ")
    node.publish("hard", escapes + "".join(f":p{n} a {non(one_of(':spare'))} ." for n in range(7)))
    for _ in range(2):
        with pytest.raises(TooHardError):
            ask(node, "?x a :A")
        assert node.held == 0
    node.retract("hard")
    assert ask(node, "?x a :A") == {"a"}


def test_an_assertion_that_would_be_left_out_is_still_refused_if_unsupported():
    node = following(":r a owl:TransitiveProperty .")
    node.decides = True
    with pytest.raises(UnsupportedError, match="transitive"):
        node.publish("p", f":a a {at_most(1, ':r')} .")
    assert (node.assertions, node.live_assertions) == (0, 0)


def test_a_refused_query_leaves_no_part_of_itself_half_collected():
    node = following(":r a owl:TransitiveProperty .", ":a a :A .")
    with pytest.raises(UnsupportedError, match="transitive"):
        ask(node, f"?x a :A . ?y a {at_most(1, ':r')}")
    assert ask(node, "?x a :A") == {"a"}


def test_displacement_finds_what_was_left_out_and_keeps_no_more_than_it_needs():
    node = following("", ":a a :A .")
    node.decides = True
    update = node.publish("new", f":a a {non(':A')} . {NOISE}", displace=lambda id: 0)
    assert (update.retracted, (node.assertions, node.live_assertions)) == (("p0",), (1, 3))


WORLD = f"""
    :A rdfs:subClassOf :B . :r rdfs:range :B . :Lone owl:equivalentClass {one_of(":n")} . :E a owl:Class .
    owl:Thing rdfs:subClassOf :Any .
"""
QUESTIONS = {
    "query": lambda kb: [kb.query(text) for text in ("SELECT * { ?x a ?c }", "DESCRIBE :a", "Guest")],
    "lint": lambda kb: kb.lint("SELECT * { :Alise :nows :Zed . ?x a :Gest, :Derivd, :Hidden, :Local, :Unused }"),
    "explain": lambda kb: [
        {frozenset(each.axioms + each.assertions) for each in kb.explain(query, {"x": NS + "b"}).justifications}
        for query in ("B", "Any")
    ],
    "entails": lambda kb: kb.entails(ontology(":b a :B .")),
    "subsumes": lambda kb: kb.subsumes(":B", ":Lone"),
    "members": lambda kb: kb.members(":B", "names"),
    "classify": lambda kb: kb.classify(),
    "unsatisfiable_classes": lambda kb: kb.unsatisfiable_classes(),
    "types": lambda kb: kb.types(NS + "b"),
    "individual": lambda kb: [kb.individual(NS + name) for name in ("nobody", "Zed", "a")],
    "terms": lambda kb: kb.terms(limit=100),
    "violations": lambda kb: kb.violations("constraint"),
}


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_a_fragment_that_holds_nothing_answers_as_the_whole_does(question):
    cluster = Cluster(ontology(WORLD))
    facts = f":a a :A ; :r :b . :n a :A . :b a :A, {some(':s', ':Hidden')}, {only(':t', ':Unused')} ."
    cluster.change({"facts": facts, "names": ':Alice a :Guest ; :knows :b ; rdfs:label "Alice Reed" .'})
    derive = Rule("derive", "CONSTRUCT { ?x a :Derived . ?y a :B } { ?x a :Guest VALUES ?y { :Zed } }")
    cluster.change(rules={"derive": derive, "constraint": Rule("constraint", "SELECT ?x { ?x a :Derived }")})
    node = cluster.join()
    assert node.held == 0
    assert question(node) == question(cluster.whole)


def test_no_method_answers_from_the_part_alone():
    inherited = {name for name in vars(KnowledgeBase) if not name.startswith("_")} - set(vars(Fragment))
    # These read no assertion, or go through the holdings or the vocabulary that are the fragment's own.
    assert inherited <= {"apply", "retract", "lint", "logic", "save", "close"}
