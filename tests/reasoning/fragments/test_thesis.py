"""Examples 14 to 18 of the thesis on distributed ontology systems, each asked of a node that starts with no assertion.

Each of its fragments is a publication here.
"""

import pytest

from owlwire_reasoning import InconsistentError
from tests.reasoning.fragments.nodes import following
from tests.reasoning.scenario import NS, ask, both, either, non, some


def kinship(grandmother_is, grandfather_is):
    has_grandchild = either(some(":hasChild", ":Mother"), some(":hasChild", ":Father"))
    return f"""
        :Mother owl:equivalentClass {both(":Woman", some(":hasChild", ":Human"))} .
        :Father owl:equivalentClass {both(":Man", some(":hasChild", ":Human"))} .
        :Grandmother owl:equivalentClass {both(grandmother_is, has_grandchild)} .
        :Grandfather owl:equivalentClass {both(grandfather_is, has_grandchild)} .
    """


PEOPLE = f"""
    :Woman owl:equivalentClass {both(":Female", ":Human")} . :Man owl:equivalentClass {both(":Male", ":Human")} .
    {kinship(":Mother", ":Father")}
"""


def test_example_14_a_conjunctive_query_joins_what_two_fragments_know():
    node = following(
        kinship(":Woman", ":Man")
        + ":hasChild rdfs:subPropertyOf :ancestorOf . :ancestorOf a owl:TransitiveProperty ."
        + ":sibling a owl:SymmetricProperty .",
        ":Ann a :Woman ; :hasChild :Vivian . :Cathy a :Grandmother . :Wendy a :Human .",
        ":Bob a :Man ; :hasChild :Vivian . :David a :Grandfather . :Ann :sibling :Wendy . :Vivian a :Human .",
    )
    assert ask(node, "?x a :Mother ; :ancestorOf :Vivian . :Wendy :sibling ?x") == {"Ann"}


def test_example_15_a_functional_property_that_the_query_never_mentions_gives_a_second_answer():
    node = following(
        ":identifies a owl:ObjectProperty, owl:FunctionalProperty .",
        ":id1001 :identifies :AdamJeffrey . :AdamJeffrey a :Student .",
        ":id1001 :identifies :AdamKJeffrey . :AdamKJeffrey :livesIn :Leeds .",
    )
    assert ask(node, "?x a :Student") == {"AdamJeffrey", "AdamKJeffrey"}
    assert (node.assertions, node.live_assertions) == (3, 4)


def test_example_16_a_denial_clashes_with_assertions_that_were_left_out_until_it_came():
    node = following(
        f":FemaleStudent owl:equivalentClass {both(':Female', ':Student')} ."
        f":MaleStudent owl:equivalentClass {both(':Male', ':Student')} .",
        ":Ann a :Student . :Bob a :Student, :Male .",
        ":Ann a :Female .",
    )
    node.decides = True
    assert node.held == 0
    with pytest.raises(InconsistentError) as refusal:
        node.publish("denial", f":Ann a {non(':FemaleStudent')} .")
    assert refusal.value.conflicts == ("p0", "p1")
    node.publish("denial", f":Bob a {non(':FemaleStudent')} .")
    assert ask(node, "?x a :FemaleStudent") == {"Ann"}


def test_example_17_the_most_specific_class_is_one_that_a_fragment_asserts():
    node = following(PEOPLE, ":Ann a :Female, :Grandmother .", ":Ann a :Human .")
    assert node.types(NS + "Ann", direct=True) == {NS + "Grandmother"}


def test_example_18_the_most_specific_class_follows_from_neither_fragment_alone():
    node = following(PEOPLE, ":Ann a :Woman ; :hasChild :Vivian .", ":Vivian a :Human .")
    assert node.individual(NS + "Ann").direct_types == (NS + "Mother",)
