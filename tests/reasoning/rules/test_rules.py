from unittest.mock import MagicMock

import pytest

from owlwire_reasoning import ConstraintError, InconsistentError, ParseError, Rule, TooHardError, UnsupportedError
from owlwire_reasoning.graph import withdrawal
from tests.reasoning.scenario import NS, ask, both, either, follow, knowledge, non, short, shown, some, steps_of

FIRMS = f"""
:Risky owl:equivalentClass {both(":Company", some(":listedOn", ":SellList"))} .
:Safe rdfs:subClassOf :Company ; owl:disjointWith :Risky .
:price a owl:DatatypeProperty . :owns a owl:ObjectProperty . :cuts a owl:DatatypeProperty , owl:FunctionalProperty .
"""
SPREAD = "CONSTRUCT { ?x a :Risky } { ?x :owns ?y . ?y a :Risky }"
SAFE = "CONSTRUCT { ?x a :Safe } { ?x a :Company FILTER NOT EXISTS { ?x a :Risky } }"
CUTS = "CONSTRUCT { ?x :cuts ?n } { SELECT ?x (COUNT(?by) AS ?n) { ?by :cut ?x } GROUP BY ?x }"
TICKER = Rule("constraint", "SELECT ?x { ?x a :Company FILTER NOT EXISTS { ?x :ticker ?t } }", "Give a ticker.")


def ruled(turtle=FIRMS, **queries):
    kb = knowledge(turtle, budget=20_000)
    kb.apply(rules={id: Rule("derive", query) for id, query in queries.items()})
    return kb


def sets(subscription):
    return {(short(name), *match.publications, *"…" * match.truncated) for name, match in subscription.answers}


def test_conclusions_that_only_support_each_other_go():
    kb = ruled(spread=SPREAD)
    kb.publish("owners", ":a :owns :b, :f . :b :owns :a .")
    risky = follow(kb, "?x a :Risky")
    assert shown(kb.publish("news", ":f a :Company ; :listedOn [ a :SellList ] .").deltas[risky].added) == {*"abf"}
    assert shown(kb.retract("news").deltas[risky].removed) == {*"abf"}


def test_a_rule_has_no_contrapositive_and_does_not_reason_by_cases():
    kb = ruled("", a="CONSTRUCT { ?x a :C } { ?x a :A }", b="CONSTRUCT { ?x a :C } { ?x a :B }")
    kb.publish("p", f":x a {non(':C')} . :y a {either(':A', ':B')} .")
    assert not ask(kb, f"?x a {non(':A')}") | ask(kb, "?x a :C")


def test_a_rule_fires_on_what_is_entailed_by_cases():
    kb = ruled(":A rdfs:subClassOf :D . :B rdfs:subClassOf :D .", d="CONSTRUCT { ?x a :C } { ?x a :D }")
    kb.publish("p", f":y a {either(':A', ':B')} .")
    assert ask(kb, "?x a :C") == {"y"}


def test_a_clash_refuses_the_change_and_names_the_rule():
    kb = ruled(spread=SPREAD)
    kb.publish("news", ":f a :Risky .")
    kb.publish("own", ":c :price 1 .")
    everything = follow(kb, "?s ?p ?o")
    before = set(everything.answers)
    with pytest.raises(InconsistentError, match="rule spread: :f Type :Risky, :c :owns :f -> :c Type :Risky") as error:
        kb.publish("own", ":c a :Safe ; :owns :f .")
    assert (error.value.conflicts, error.value.rules) == (("news",), ("spread",))
    assert set(everything.answers) == before
    assert not kb.apply().deltas


def test_a_conclusion_from_an_absence_gives_way_to_the_news_that_contradicts_it():
    kb = ruled(safe=SAFE, spread=SPREAD)
    kb.publish("firms", ":a a :Company ; :owns :f . :f a :Company .")
    safe = follow(kb, "?x a :Safe")
    assert shown(kb.publish("news", ":f :listedOn [ a :SellList ] .").deltas[safe].removed) == {"a", "f"}
    assert shown(kb.retract("news").deltas[safe].added) == {"a", "f"}


def test_an_aggregate_replaces_its_own_functional_value():
    kb = ruled(cuts=CUTS)
    for agency in "abc":
        kb.publish(agency, f":{agency} :cut :f .")
    assert ask(kb, ":f :cuts ?n") == {"3"}
    kb.retract("a")
    assert ask(kb, ":f :cuts ?n") == {"2"}


def test_a_retraction_that_makes_a_rule_clash_suspends_it():
    kb = ruled(":Quiet owl:disjointWith :Loud .", quiet="CONSTRUCT { ?x a :Quiet } { ?x a :A MINUS { ?x a :Seen } }")
    kb.publish("seen", ":x a :Seen .")
    kb.publish("things", ":x a :A, :Loud . :y a :A .")
    quiet = follow(kb, "?x a :Quiet")
    update = kb.retract("seen")
    assert ":Quiet DisjointWith :Loud" in str(update.suspended["quiet"])
    assert shown(update.deltas[quiet].removed) == {"y"}


@pytest.mark.parametrize(
    ("ontology", "others", "body"),
    [
        ("", {}, "?x a :T FILTER NOT EXISTS { ?x a :A }"),
        ("", {"other": "CONSTRUCT { ?x a :B } { ?x a :A }"}, "?x a :T MINUS { ?x a :B }"),
        (":A rdfs:subClassOf :B .", {}, "?x a :T OPTIONAL { ?x a :B ; :p ?y }"),
        (f"{some(':p', ':A')} rdfs:subClassOf :B .", {}, "?x a :T FILTER NOT EXISTS { ?x a :B }"),
        (":p rdfs:domain :B .", {"other": "CONSTRUCT { ?x :p :c } { ?x a :A }"}, "?x a :T MINUS { ?x a :B }"),
        ("", {}, "{ SELECT ?x { ?x :p [ a :A ] } GROUP BY ?x HAVING(COUNT(*) = 1) }"),
        ("", {}, "?x a :T FILTER NOT EXISTS { ?x a ?class }"),
    ],
)
def test_recursion_through_negation_is_refused(ontology, others, body):
    kb = ruled(ontology, new="CONSTRUCT { ?x a :Old } { ?x a :T }", **others)
    with pytest.raises(UnsupportedError, match=r"recursion through negation.*: new feeds (other feeds )?new"):
        kb.apply(rules={"new": Rule("derive", f"CONSTRUCT {{ ?x a :A }} {{ {body} }}")})
    kb.publish("p", ":x a :T .")
    assert (ask(kb, "?x a :A"), ask(kb, "?x a :Old")) == (set(), {"x"})


def test_a_publication_that_makes_a_rule_undo_itself_is_refused():
    kb = ruled("", liar="CONSTRUCT { ?x a :A } { ?x a :T FILTER NOT EXISTS { ?x a :B } }")
    with pytest.raises(UnsupportedError, match="the rule liar: its conclusion takes away its own ground"):
        kb.publish("p", f":x a :T, {either(non(':A'), ':B')} .")
    assert not ask(kb, "?x a owl:Thing")


@pytest.mark.parametrize("next", ["?n + 1", "CONCAT(STR(?n), STR(?n))", f'CONCAT(STR(?n), "{"x" * 99}")'])
def test_a_rule_that_never_ends_runs_out_of_budget(next):
    more = f"CONSTRUCT {{ ?x :price ?m }} {{ ?x :price ?n BIND({next} AS ?m) }}"
    kb = ruled(":x :price 1 .")
    assert isinstance(kb.apply(rules={"more": Rule("derive", more)}, forced=True).suspended["more"], TooHardError)
    kb = ruled(more=more)
    with pytest.raises(TooHardError, match="the rule more"):
        kb.publish("p", ":x :price 1 .")
    assert not ask(kb, "?x :price ?n")


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("SELECT ?x { ?x a :A }", "use CONSTRUCT"),
        ("CONSTRUCT { } { ?x a :A }", "derive nothing"),
        ("CONSTRUCT { ?x :p [] } { ?x a :A }", "no blank node"),
        ("CONSTRUCT { ?x a ?c } { ?x a ?c }", "must name the class"),
        ("CONSTRUCT { ?x :p ?y } { ?x a :A }", r"binds \?y"),
        ("CONSTRUCT { ?x rdfs:subClassOf :B } { ?x a :A }", "axioms .* go in the ontology"),
        ("CONSTRUCT { ?x a owl:Class } { ?x a :A }", "no assertion"),
        ("CONSTRUCT { ?x owl:sameas ?x } { ?x a :A }", "owl:sameAs"),
        ("CONSTRUCT { ?x :owns 1 } { ?x a :A }", "object property"),
        ("CONSTRUCT { ?x a :B } { ?x a :A } LIMIT 1", "LIMIT"),
    ],
)
def test_an_unfit_rule_is_refused_by_name(query, named):
    with pytest.raises((ParseError, UnsupportedError), match=named) as error:
        ruled(r=query)
    assert "urn:" not in str(error.value)


def test_a_triple_that_would_be_no_assertion_is_left_out():
    kb = ruled(r="CONSTRUCT { ?v a :A . ?x :owns ?v . ?x :price ?v, ?w } { ?x :p ?v OPTIONAL { ?x :q ?w } }")
    kb.publish("p", ":x :p 1, :y .")
    assert (ask(kb, "?x a :A"), ask(kb, "?x :owns ?y"), ask(kb, "?x :price ?n")) == ({"y"}, {"x y"}, {"x 1"})


def test_a_rule_can_merge_names_and_a_retraction_parts_them():
    kb = ruled(same="CONSTRUCT { ?x owl:sameAs ?y } { ?x :ticker ?t . ?y :ticker ?t }")
    kb.publish("a", ':a :ticker "F" ; a :Risky .')
    kb.publish("b", ':b :ticker "F" ; :price 1 .')
    assert ask(kb, "?x a :Risky ; :price 1") == {"a", "b"}
    kb.publish("a", ':a :ticker "G" ; a :Risky .')
    assert not ask(kb, "?x a :Risky ; :price 1")


def test_a_conclusion_with_many_firings_loses_the_oldest_at_no_cost():
    def cost(count):
        kb = ruled(spread=SPREAD)
        kb.publish("above", "".join(f":o{n} :owns :hub . " for n in range(count)))
        for n in range(count):
            kb.publish(str(n), f":hub :owns :f{n} . :f{n} a :Risky .")
        return steps_of(kb, lambda: kb.retract("0"))

    assert cost(100) == cost(5)


def test_conclusions_show_in_matches_and_explanations():
    kb = ruled(spread=SPREAD)
    for id, said in {"af": ":a :owns :f .", "ag": ":a :owns :g .", "f": ":f a :Risky ."}.items():
        kb.publish(id, said)
    risky = follow(kb, "?x a :Risky", match="publications")
    kb.publish("g", ":g a :Risky .")
    assert sets(risky) == {("f", "f"), ("g", "g"), ("a", "af", "f"), ("a", "ag", "g")}
    explanation = kb.explain("SELECT ?x { ?x a :Company }", {"x": NS + "a"})
    assert len(explanation.justifications) == 2
    for each in explanation.justifications:
        assert sum(axiom.startswith("rule spread: ") for axiom in each.axioms) == 1
        assert len(each.assertions) == 2


def test_matches_through_an_aggregate_say_that_there_may_be_more():
    kb = ruled(cuts=CUTS)
    cut = follow(kb, "?x :cuts 2", match="publications")
    kb.publish("a", ":a :cut :f .")
    kb.publish("b", ":b :cut :f .")
    assert sets(cut) == {("f", "a", "b", "…")}


def test_a_newcomer_displaces_what_its_conclusions_contradict():
    kb = ruled(spread=SPREAD)
    for id, said in {"safe": ":a a :Safe .", "owns": ":a :owns :f .", "other": ":f a :Safe ."}.items():
        kb.publish(id, said)
    assert kb.publish("news", ":f a :Risky .", displace=["safe", "owns", "other"].index).retracted == ("safe", "other")


def test_a_constraint_refuses_new_violations_only():
    kb = ruled(firm="CONSTRUCT { ?x a :Company } { ?x :owns ?y }")
    kb.publish("old", ":old a :Company .")
    kb.apply(rules={"ticker": TICKER})
    with pytest.raises(ConstraintError, match=r"the constraint ticker would have 1 more violation: Give a") as error:
        kb.publish("new", ":new :owns :old .")
    assert (error.value.rule, error.value.variables, shown(error.value.rows)) == ("ticker", ("x",), {"new"})
    kb.publish("symbol", ':new :ticker "N" .')
    kb.publish("new", ":new :owns :old .")
    with pytest.raises(ConstraintError):
        kb.publish("symbol", ":new :price 1 .")
    with pytest.raises(ConstraintError):
        kb.apply(rules={"all": Rule("derive", "CONSTRUCT { :all a :Company } { ?x a :Company }")})
    kb.retract("symbol")
    assert shown(kb.violations("ticker").rows) == {"old", "new"}


def test_a_variable_class_or_property_sees_what_an_older_rule_concludes_later():
    kb = ruled("", r="CONSTRUCT { ?x a :New ; :new :y } { ?x a :A }")
    classes, properties = follow(kb, "?x a ?class"), follow(kb, "?x ?property :y")
    kb.publish("p", ":x a :A .")
    assert "x New" in shown(classes.answers)
    assert shown(properties.answers) == {"x new"}


@pytest.mark.parametrize("body", [":x ?y :z", ":w a ?y", ":w ?p ?y", ":x :y ?z BIND(:y AS ?y)", "VALUES ?y { :y }"])
def test_a_conclusion_mentions_a_name_that_was_no_individual(body):
    kb = ruled("", r=f"CONSTRUCT {{ ?y a :Used }} {{ {body} FILTER(?y = :y) }}")
    kb.publish("p", ":x :y :z . :w a :y .")
    assert ask(kb, "?y a owl:Thing") == {*"wxyz"}


def test_a_refused_change_of_rules_leaves_old_violations_old():
    kb = ruled(firm="CONSTRUCT { ?x a :Company } { ?x :owns ?y }")
    kb.publish("old", ":old :owns :it .")
    kb.apply(rules={"ticker": TICKER})
    clashing = Rule("derive", "CONSTRUCT { ?x a :Safe, :Risky } { ?x :owns ?y }")
    with pytest.raises(InconsistentError):
        kb.apply(rules={"ticker": None, "firm": clashing})
    kb.publish("price", ":it :price 1 .")
    assert shown(kb.violations("ticker").rows) == {"old"}


def test_refused_publications_leave_nothing_behind():
    kb = ruled()
    kb.apply(rules={"ticker": TICKER})
    with pytest.raises(ConstraintError):
        kb.publish("new", ":new a :Company .")
    assert NS + "new" not in kb.apply().affected


@pytest.mark.parametrize("pattern", ["?x a :Risky", "?x :member :club"])
def test_a_match_through_a_rule_costs_the_same_beside_a_hub_of_any_size(pattern):
    def cost(count):
        kb = ruled(spread=SPREAD, club="CONSTRUCT { ?x :member :club } { ?x a :Risky }")
        kb.publish("hub", ":hub a :Risky . " + "".join(f":o{n} :owns :hub . " for n in range(count)))
        risky, store = follow(kb, pattern, match="publications"), kb._reasoner.graph.store
        before = store.effort
        kb.publish("new", ":new :owns :hub .")
        assert ("new", "hub", "new") in sets(risky)
        kb.retract("new")
        return store.effort - before

    assert cost(60) == cost(5)


def test_a_fact_that_every_link_of_a_chain_concludes_goes_in_linear_time(monkeypatch):
    kb = ruled(spread="CONSTRUCT { ?x a :Risky . :market a :Shaken } { ?x :owns ?y . ?y a :Risky }")
    kb.publish("chain", "".join(f":o{n + 1} :owns :o{n} . " for n in range(200)))
    kb.publish("news", ":o0 a :Risky .")
    is_grounded, counted = withdrawal._is_grounded, MagicMock()

    def counting(fact, doubted, *known):
        counted.__contains__.side_effect = doubted.__contains__
        return is_grounded(fact, counted, *known)

    monkeypatch.setattr(withdrawal, "_is_grounded", counting)
    kb.retract("news")
    assert not ask(kb, "?x a :Shaken")
    assert counted.__contains__.call_count < 20 * 200


def test_an_explanation_says_that_a_step_rests_on_an_absence():
    kb = ruled(safe=SAFE)
    kb.publish("p", ":c a :Company .")
    [justification] = kb.explain("Safe", {"x": NS + "c"}).justifications
    assert justification.axioms == ("rule safe: :c Type :Company, (no more is known) -> :c Type :Safe",)
    [step] = justification.steps
    assert (step.text, step.rule, step.monotone) == (*justification.axioms, "safe", False)
    assert (step.premises, step.conclusions) == ((":c Type :Company",), (":c Type :Safe",))


@pytest.mark.parametrize("growth", [f'REPLACE(?t, ".+", "{"$0" * 200}")', f"CONCAT(?t{', ?t' * 40})"])
@pytest.mark.parametrize("use", ['FILTER(%s != "")', "BIND(%s AS ?long)"])
def test_a_query_that_computes_a_vast_text_ends_and_keeps_no_publisher_out(growth, use):
    kb = ruled()
    greedy, modest = follow(kb, f"?x :text ?t {use % growth}"), follow(kb, "?x :text ?t")
    update = kb.publish("p", f':a :text "{"x" * 300_000}" .')
    assert "10,000,000 characters" in str(update.ended[greedy])
    assert list(update.deltas) == [modest]
