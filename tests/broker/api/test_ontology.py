"""Reading and changing the ontology over HTTP."""

import pytest

from owlwire_reasoning import Statements
from tests.broker.newsroom import JUNK, NS, ONTOLOGY, RISKY, SCOOPS, SELL, STORIES, pigeons, row, stories
from tests.broker.receivers import receiving
from tests.broker.running import serving

PENNY = """[ owl:someValuesFrom [ owl:withRestrictions ([ xsd:maxExclusive 1.0 ]) ; owl:onDatatype xsd:decimal ] ;
    owl:onProperty :sharePrice ] owl:equivalentClass :PennyStock ."""


def brief(turtle: str) -> str:
    return " ".join(line.strip() for line in turtle.splitlines() if line and not line.startswith("@prefix"))


async def test_the_ontology_reads_as_its_file_and_sending_it_back_changes_nothing(running):
    async with running.http.get("/v1/ontology") as response:
        assert (response.content_type, response.headers["Owlwire-Version"]) == ("text/turtle", "0")
        text = await response.text()
    served, written = Statements.parse(text), Statements.parse(ONTOLOGY.read_text())
    assert len(served) == len(served & written) == len(written)
    status, forecast = await running.change(ontology=text)
    assert (status, forecast["added"], forecast["removed"], running.broker.seq) == (200, "", "", 0)


async def test_a_change_reaches_every_kind_of_subscriber_under_one_seq():
    async with (
        receiving() as hook,
        receiving() as action,
        serving(webhooks=hook.settings()._replace(allow=hook.settings().allow + action.settings().allow)) as running,
    ):
        await running.publish("p", ":scoop a :Scoop .")
        await running.register("s", STORIES, webhook=hook.url)
        await running.rule("act", "action", STORIES, webhook=action.url)
        sockets = [await running.subscriber(STORIES), await running.attached("s", since=1)]
        matches, idle = await running.subscriber(STORIES, match="publications"), await running.subscriber(RISKY)
        assert (await running.edit(add=SCOOPS))["seq"] == 3
        await running.broker.retract("p")
        for socket in sockets:
            seen = [(frame["seq"], frame["added"], frame["removed"]) for frame in await socket.drain()]
            assert seen == [(3, [row("scoop")], []), (4, [], [row("scoop")])]
        assert (await matches.receive())["added"] == [row("scoop") | {"@publications": ["p"]}]
        assert await idle.drain() == []
        assert [(frame["seq"], frame["added"]) for frame in (await hook.frames(3))[1:]] == [
            (3, [row("scoop")]),
            (4, []),
        ]
        assert [(call["seq"], call["match"]) for call in await action.frames(1)] == [(3, row("scoop"))]


async def test_a_subscription_can_be_ended_after_it_has_moved(running):
    socket = await running.subscriber(STORIES)
    await running.edit(add=SCOOPS)
    assert (await socket.ask("unsubscribe", "s"))["reason"] == "unsubscribed"
    await running.publish("p", stories(1))
    assert await socket.drain() == [] and running.broker.levels().subscriptions == 0


async def test_removal_goes_by_structure(running):
    await running.publish("p", ":Zephyr :sharePrice 0.5 .")
    socket = await running.subscriber("PennyStock")
    assert brief((await running.edit(remove=PENNY))["removed"]).startswith(":PennyStock owl:equivalentClass [")
    assert len((await socket.receive())["removed"]) == 1
    status, problem = await running.change(remove=":Airline rdfs:subClassOf :Organisation , :Company .")
    assert (status, problem["code"]) == (409, "absent")
    assert problem["detail"].endswith(": :Airline rdfs:subClassOf :Organisation .")


async def test_a_clash_names_every_publication_in_it_and_leaves_nothing(running, log):
    for id, data in {
        "one": ":x a :Scoop .",
        "two": ":x a :Rumour .",
        "calm": SELL,
        "z": ":z a :Scoop , :Rumour .",
    }.items():
        await running.publish(id, data)
    before = await log.load()
    for dry_run in (True, False):
        status, problem = await running.change(add=":Scoop owl:disjointWith :Rumour .", dry_run=dry_run)
        assert (status, problem["code"], problem["conflicts"]) == (409, "inconsistent", ["one", "two", "z"])
        assert ":Scoop DisjointWith :Rumour" in problem["axioms"]
    assert await log.load() == before
    assert (await running.edit(add=SCOOPS))["seq"] == 5


async def test_a_publication_that_would_no_longer_read_is_a_conflict(running):
    await running.publish("p", ":x :rank 1 .")
    status, problem = await running.change(add=":rank a owl:ObjectProperty .")
    assert (status, problem["conflicts"]) == (409, ["p"]) and "cannot be a literal" in problem["detail"]


async def test_rules_go_on_under_a_change_and_can_refuse_it(running):
    await running.publish("p", ":scoop a :Scoop . :old a :Banned .")
    await running.rule("lead", "derive", "CONSTRUCT { ?x a :Lead } WHERE { ?x a :Story }")
    await running.rule("ban", "constraint", "SELECT ?x { ?x a :Banned }", message="No.")
    await running.edit(add=SCOOPS)
    assert await running.rows("SELECT ?x { ?x a :Lead }") == [row("scoop")]
    status, problem = await running.change(add=":Lead rdfs:subClassOf :Banned .")
    assert (status, problem["code"], problem["rule"], problem["rows"]) == (409, "constraint", "ban", [row("scoop")])
    status, problem = await running.change(add=":Lead owl:disjointWith :Scoop .")
    assert (status, problem["conflicts"], problem["rules"]) == (409, ["p"], ["lead"])
    assert (await running.put("q", ":new a :Banned ."))[1]["code"] == "constraint"


async def test_constraints_refuse_a_change_as_they_do_a_publication(running):
    for id in ("second", "first"):
        await running.rule(id, "constraint", STORIES, message="No stories.")
    status, problem = await running.change(add=stories(101))
    assert (status, problem) == await running.put("p", stories(101))
    assert problem["detail"].endswith("first would have 101 more violations: No stories. (and others would: second)")
    assert len(problem["rows"]) == 100


async def test_a_change_may_end_a_subscription_but_not_stop_an_action():
    async with receiving() as receiver, serving(max_answers=20, webhooks=receiver.settings()) as running:
        await running.publish("p", stories(30).replace("Story", "Scoop"))
        await running.register("s", STORIES)
        await running.rule("act", "action", STORIES, webhook=receiver.url)
        sockets = [await running.subscriber(STORIES), await running.attached("s", since=1)]
        status, problem = await running.change(add=SCOOPS)
        assert status == 422 and "the action 'act'" in problem["detail"]
        await running.call("DELETE", "/v1/rules/act")
        _, forecast = await running.change(add=SCOOPS, dry_run=True)
        assert ["max_answers" in each["error"] for each in forecast["subscriptions"]] == [True, True]
        await running.edit(add=SCOOPS)
        for socket in sockets:
            assert [frame.get("reason") for frame in await socket.drain()] == [None, "too_hard"]


async def test_a_change_that_makes_a_publication_too_hard_is_refused():
    async with serving(budget=2000) as running:
        await running.publish("p", pigeons(9, ":Flown"))
        status, problem = await running.change(add=":Flown rdfs:subClassOf owl:Nothing .")
        assert (status, problem["code"]) == (422, "too_hard") and "'p'" in problem["detail"]


async def test_what_is_set_aside_is_a_warning_or_under_strict_a_refusal(running):
    stray = ":owns a owl:FunctionalProperty ."
    [warning] = (await running.edit(add=stray))["warnings"]
    assert "set aside" in warning and "warnings" not in await running.edit(add=SCOOPS)
    async with serving(strict=True) as strict:
        assert (await strict.change(add=stray))[1]["code"] == "unsupported"


async def test_a_dry_run_shows_gains_and_losses_and_changes_nothing(running, log):
    await running.publish("p", SELL + JUNK + ":scoop a :Scoop .")
    await running.register("d", RISKY)
    await running.register("untouched", "Bank")
    socket, before = await running.subscriber(STORIES), await log.load()
    status, forecast = await running.change(add=SCOOPS, remove=":QuaySellList a :SellList .", dry_run=True)
    seen = [[each[field] for field in ("id", "kind", "added", "removed")] for each in forecast["subscriptions"]]
    assert (status, seen) == (200, [["d", "durable", [], [row("Zephyr")]], ["s", "socket", [row("scoop")], []]])
    assert await socket.drain() == [] and await log.load() == before


async def test_a_whole_file_is_applied_as_its_difference(running):
    edited = ONTOLOGY.read_text().replace(":PortAlder :locatedIn :Westmarch .", SCOOPS)
    made = await running.edit(ontology=edited, version=0)
    assert (brief(made["added"]), brief(made["removed"])) == (SCOOPS, ":PortAlder :locatedIn :Westmarch .")
    status, problem = await running.change(ontology=ONTOLOGY.read_text(), version=0)
    assert (status, problem["code"], (await running.ontology())["version"]) == (409, "stale", 1)


async def test_history_says_who_when_what_and_why_and_any_change_can_be_reverted(running):
    first = await running.edit(add=SCOOPS + ":a a :Scoop .", comment="Scoops\nare <b>stories</b>.")
    second = await running.edit(remove=":a a :Scoop .", add=":b a :Story .")
    assert (first["author"], first["comment"], first["state"]) == (
        "anonymous",
        "Scoops\nare <b>stories</b>.",
        "applied",
    )
    assert first["time"] <= second["time"] and await running.history() == [second, first]
    assert await running.history(term=":b") == await running.history(limit=1) == [second]
    assert await running.history(before=second["id"]) == [first]
    assert await running.call("GET", f"/v1/ontology/changes/{first['id']}") == (200, first)
    undone = await running.edit(revert=first["id"])
    assert (undone["reverts"], brief(undone["removed"])) == (first["id"], SCOOPS)
    assert (await running.change(revert=first["id"]))[0] == 200
    assert brief((await running.edit(revert=undone["id"]))["added"]) == SCOOPS


async def test_a_new_prefix_is_predeclared_from_then_on(running):
    await running.edit(add="@prefix bio: <urn:bio:> . bio:Paper rdfs:subClassOf :Story .")
    await running.publish("p", ":x a bio:Paper .")
    assert await running.rows(STORIES) == [row("x")]


async def test_no_prefix_gets_another_meaning(running):
    before = dict(running.broker.prefixes)
    await running.edit(add="@prefix : <urn:other:> . @prefix sdo: <http://schema.org/> . :a a sdo:Event .")
    await running.edit(add="@prefix secure: <https://schema.org/> . :a a secure:Event .")
    assert running.broker.prefixes.items() > before.items()
    await running.call("POST", "/v1/publications", json={"@context": "https://schema.org", "@type": "Book"})
    assert len(await running.rows("SELECT ?x { ?x a schema:Book }")) == 1


async def test_anonymous_individuals_keep_their_names_through_other_changes(running):
    await running.edit(add="[] a :Story .")
    socket = await running.subscriber(STORIES)
    await running.edit(add="[] a :Story ; :about :Zephyr .")
    await running.edit(revert=1)
    assert [(len(frame["added"]), len(frame["removed"])) for frame in await socket.drain()] == [(1, 0), (0, 1)]


async def test_comments_attach_to_terms_and_to_changes(running):
    made, path = await running.edit(add=SCOOPS), "/v1/ontology/comments"
    _, on_term = await running.call("POST", path, json={"term": ":Scoop", "text": "Too wide?"})
    _, on_change = await running.call("POST", path, json={"change": made["id"], "text": "Agreed."})
    assert (on_term["term"], on_change["change"], running.broker.seq) == (NS + "Scoop", 1, 1)
    for asked, found in [({"term": NS + "Scoop"}, [on_term]), ({"change": 1}, [on_change]), ({}, [on_term, on_change])]:
        assert (await running.call("GET", path, params=asked))[1]["comments"] == found
    for body, status in [({"change": 9}, 404), ({}, 400), ({"term": "1"}, 400), ({"term": ":a", "change": 1}, 400)]:
        assert (await running.call("POST", path, json={"text": "?", **body}))[0] == status


@pytest.mark.parametrize(
    ("fields", "status", "detail"),
    [
        ({}, 400, "a change has"),
        ({"add": SCOOPS, "revert": 1}, 400, "a change has"),
        ({"ontology": " "}, 400, "is empty"),
        ({"add": SCOOPS, "dry_run": "no"}, 400, "true or false"),
        ({"add": SCOOPS, "dryrun": True}, 400, "did you mean 'dry_run'"),
        ({"remove": "\n:a :b"}, 400, "remove: line 2"),
        ({"add": ":A rdfs:subclassOf :B ."}, 400, "rdfs:subClassOf"),
        ({"add": SCOOPS, "comment": "x" * 10_001}, 413, "comment is over"),
        ({"revert": 7}, 404, "no change 7"),
        ({"add": ":Zephyr a :Place ."}, 409, "the ontology is inconsistent"),
    ],
)
async def test_a_bad_change_is_refused_by_name(running, fields, status, detail):
    found, problem = await running.change(**fields)
    assert found == status and detail in problem["detail"]
