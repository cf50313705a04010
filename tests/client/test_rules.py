import asyncio
import pickle
from datetime import timedelta

import pytest

import owlwire
from owlwire import IRI, Row
from owlwire_broker.webhooks import new_secret
from tests.broker.newsroom import JUNK, NS, RISKY, SELL, STORIES, stories
from tests.broker.receivers import receiving
from tests.broker.running import serving, until

SPREAD = "CONSTRUCT { ?x a :RiskyCompany } { ?x :lendsTo ?y . ?y a :RiskyCompany }"
UNPRICED = "SELECT ?x ?story { ?x a :Airline OPTIONAL { ?story :about ?x } MINUS { ?x :sharePrice ?p } }"


def named(name: str) -> Row:
    return Row({"x": IRI(NS + name)})


async def test_a_rule_is_set_read_and_deleted_by_the_blocking_client(running):
    def work():
        with owlwire.Client(running.url) as client:
            client.publish(SELL + JUNK + ":QuayBank :lendsTo :Zephyr .")
            receipt = client.set_rule("a/b é", "derive", SPREAD, description="Risk spreads.", input="Bank")
            assert (receipt.id, receipt.seq, receipt.warnings, receipt.secret) == ("a/b é", 2, (), None)
            assert set(client.query(RISKY)) == {named("Zephyr"), named("QuayBank")}
            [rule] = client.rules()
            assert {rule} == {client.get_rule("a/b é")}
            assert (rule.kind, rule.query, rule.description) == ("derive", SPREAD, "Risk spreads.")
            assert (rule.input, rule.error, rule.rows, rule.calls) == (("Bank",), None, (), {})
            with pytest.raises(owlwire.InconsistentError) as clash:
                client.publish(":QuayBank a :SafeHaven .")
            assert clash.value.rules == ("a/b é",)
            assert client.delete_rule("a/b é") == 3
            with pytest.raises(owlwire.NotFoundError):
                client.get_rule("a/b é")

    await asyncio.to_thread(work)


async def test_a_constraint_refuses_with_its_message_and_rows(client):
    receipt = await client.set_rule("priced", "constraint", UNPRICED, message="An airline needs a price.")
    assert receipt.warnings == ("the live data already has 1 violation",)
    rule = await client.get_rule("priced")
    assert (rule.violations, rule.variables, rule.rows) == (1, ("x", "story"), (named("Zephyr"),))
    with pytest.raises(owlwire.ConstraintError, match="the constraint priced") as refusal:
        await client.publish(":Gull a :Airline .")
    for error in refusal.value, pickle.loads(pickle.dumps(refusal.value)):
        assert (error.code, error.rule, error.message) == ("constraint", "priced", "An airline needs a price.")
        assert (error.variables, error.rows) == (("x", "story"), (named("Gull"),))


async def test_rules_are_found_by_classes_and_by_a_publication(client):
    await client.set_rule("any", "derive", SPREAD, input=["Company"], output="RiskyCompany")
    await client.set_rule("both", "derive", SPREAD, input=("Bank", "Airline"))
    await client.publish(":Gull a :Airline .", id="gull")

    async def found(**asked):
        return [(rule.id, rule.fit) for rule in await client.rules(**asked)]

    assert await found(input=["Airline", "Bank"]) == [("both", "exact"), ("any", "subsumed")]
    assert await found(output="listedOn some SellList") == [("any", "subsumed")]
    assert await found(publication="gull") == [("any", None)]
    assert await found(kind="action") == []


async def test_webhooks_take_a_secret_and_an_action_shows_its_troubles():
    secret = new_secret()
    async with (
        receiving() as receiver,
        serving(webhooks=receiver.settings()) as running,
        owlwire.AsyncClient(running.url) as client,
    ):
        receiver.status = 500
        assert (await client.register("all", STORIES, webhook=receiver.url, secret=secret)).secret == secret
        with pytest.raises(owlwire.OwlwireError, match="needs one"):
            await client.register("all", STORIES, secret=secret)
        receipt = await client.set_rule("first", "action", STORIES, webhook=receiver.url, secret=secret)
        assert receipt.secret == secret not in repr(receipt)
        await client.set_rule("then", "action", STORIES, webhook=receiver.url, ttl="1h", after="first", join="any")
        await client.publish(stories(1))

        async def has_failed():
            return (await client.get_rule("first")).troubles

        await until(has_failed)
        first, then = await client.rules()
    [call] = first.troubles
    assert (call.match, call.stage, first.calls["due"]) == (named("s0"), "due", 1)
    assert "500" in call.error and call.failures and call.retry_at
    assert (then.ttl, then.after, then.join, then.calls["waiting"]) == (timedelta(hours=1), ("first",), "any", 1)


async def test_an_explanation_has_the_steps_of_rules_in_their_parts(client):
    await client.set_rule("a: b -> c", "derive", SPREAD)
    await client.publish(":Zephyr a :RiskyCompany . :QuayBank :lendsTo :Zephyr .")
    [justification] = (await client.explain(RISKY, named("QuayBank"))).justifications
    [step] = justification.steps
    assert (step.rule, step.conclusions, step.monotone) == ("a: b -> c", (":QuayBank Type :RiskyCompany",), True)
    assert set(step.premises) == {assertion.text for assertion in justification.assertions}
    assert justification.axioms == (step.text,)
