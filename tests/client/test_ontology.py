import pytest

import owlwire
from owlwire_broker.tokens import read_tokens
from tests.broker.newsroom import NS, SCOOPS, STORIES
from tests.broker.running import serving


async def test_a_change_is_tried_made_found_and_reverted(client):
    await client.publish(":scoop a :Scoop .", id="p")
    await client.register("news", STORIES)
    [effect] = (await client.forecast(add=SCOOPS)).subscriptions
    assert (effect.id, effect.gains, [row["x"] for row in effect.added]) == ("news", 1, [NS + "scoop"])
    before = await client.ontology()
    made = await client.change_ontology(ontology=before.data + SCOOPS, version=before.version, comment="Why.")
    assert (made.state, made.seq, made.comment) == ("applied", 2, "Why.") and SCOOPS in made.added
    assert await client.change_ontology(add=SCOOPS) is None
    assert list(await client.changes(term=owlwire.IRI(NS + "Scoop"))) == [await client.get_change(2)] == [made]
    with pytest.raises(owlwire.InconsistentError) as refusal:
        await client.change_ontology(add=":Scoop rdfs:subClassOf :Place .")
    assert refusal.value.conflicts == ("p",)
    await client.change_ontology(revert=made.id)
    assert (await client.ontology()).data == before.data


async def test_proposals_are_discussed_approved_and_withdrawn():
    tokens = read_tokens([{"name": name, "secret": name, "roles": ["edit"]} for name in ("ann", "bob")])
    async with (
        serving(tokens=tokens, approvals=1) as running,
        owlwire.AsyncClient(running.url, token="ann") as ann,
        owlwire.AsyncClient(running.url, token="bob") as bob,
    ):
        first, second = [await ann.change_ontology(add=SCOOPS) for _ in range(2)]
        on_change, on_term = await bob.comment(first.id, "Good."), await bob.comment(":Scoop", "New.")
        assert [(await ann.comments(about)).items for about in (first.id, on_term.term)] == [(on_change,), (on_term,)]
        assert len(await ann.comments()) == 2
        assert (await bob.approve(first.id)).approvers == ("bob",)
        assert (await ann.withdraw(second.id)).state == "withdrawn"
