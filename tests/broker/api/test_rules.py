import pytest

from owlwire_broker.errors import SetupError
from owlwire_broker.log import SqliteLog
from owlwire_broker.settings import Settings
from owlwire_broker.storage import open_log
from owlwire_broker.tokens import read_tokens
from tests.broker.newsroom import JUNK, ONTOLOGY, RISKY, SELL, row
from tests.broker.running import serving

SPREAD = "CONSTRUCT { ?x a :RiskyCompany } { ?x :lendsTo ?y . ?y a :RiskyCompany }"
CALM = "CONSTRUCT { ?x a :SafeHaven } { ?x a :Airline FILTER NOT EXISTS { ?story :about ?x } }"
PRICED = "SELECT ?x ?story { ?x a :Airline OPTIONAL { ?story :about ?x } MINUS { ?x :sharePrice ?p } }"
LOAN = ":QuayBank :lendsTo :Zephyr ."


@pytest.fixture
async def nodes(redis):
    def node(**options):
        return serving(open_log(Settings(redis=redis.url)), **options)

    async with node() as first, node(ontology=()) as second:
        yield first, second, node


async def test_a_rule_is_a_change_like_any_other(running):
    await running.publish("news", SELL + JUNK + LOAN)
    socket = await running.subscriber(RISKY)
    assert await running.rule("spread", "derive", SPREAD) == (201, {"id": "spread", "seq": 2})
    assert await running.rule("spread", "derive", SPREAD) == (200, {"id": "spread", "seq": 2})
    assert (await running.call("DELETE", "/v1/rules/spread"))[1]["seq"] == 3
    assert [(f["seq"], f["added"], f["removed"]) for f in await socket.drain()] == [
        (2, [row("QuayBank")], []),
        (3, [], [row("QuayBank")]),
    ]
    assert (await running.call("DELETE", "/v1/rules/spread"))[0] == 404


async def test_rules_hold_on_every_node_and_refuse_in_the_same_words(nodes):
    first, second, _ = nodes
    await second.rule("spread", "derive", SPREAD)
    await second.rule("priced", "constraint", PRICED, message="An airline needs a price.")
    await first.publish("news", SELL + JUNK + LOAN)
    assert await second.rows(RISKY) == [row("QuayBank"), row("Zephyr")]
    clash, other = [await each.put("p", ":X a :SafeHaven ; :lendsTo :Zephyr .") for each in (first, second)]
    assert clash == other
    assert (clash[0], clash[1]["rules"], clash[1]["conflicts"]) == (409, ["spread"], ["news"])
    (status, violation), other = [await each.put("p", ":X a :Airline .") for each in (first, second)]
    assert (status, violation) == other
    assert (status, violation["code"], violation["rule"]) == (409, "constraint", "priced")
    assert (violation["message"], violation["rows"]) == ("An airline needs a price.", [row("X")])


async def test_an_expiry_that_makes_a_rule_clash_suspends_it_everywhere(nodes):
    first, second, node = nodes
    await first.publish("story", ":s :about :Zephyr .")
    await first.publish("news", SELL + JUNK + ":Zephyr a :Airline . :Quiet a :Airline .")
    await first.rule("calm", "derive", CALM)
    havens = await second.subscriber("SELECT ?x { ?x a :SafeHaven }")
    await first.publish("story", ":s :about :Zephyr .", ttl="0.05")
    assert (await havens.receive())["removed"] == [row("Quiet")]
    async with node(ontology=()) as third:
        for each in (first, second, third):
            assert "rule calm: :Zephyr Type :Airline" in (await each.call("GET", "/v1/rules/calm"))[1]["error"]
        assert (await third.rule("calm", "derive", CALM))[1]["code"] == "inconsistent"
        await third.publish("story", ":s :about :Zephyr .")
        assert (await third.rule("calm", "derive", CALM))[0] == 200
    assert (await havens.receive())["added"] == [row("Quiet")]


async def test_three_downgrades_within_their_time_to_live(running):
    window = "SELECT ?x { ?agency :downgraded ?x } GROUP BY ?x HAVING(COUNT(?agency) >= 3)"
    socket = await running.subscriber(window)
    for agency in ("first", "second"):
        await running.publish(agency, f":{agency} :cutToJunk :Zephyr .", ttl="1h")
    assert not await socket.drain()
    await running.publish("third", ":third :downgraded :Zephyr .", ttl="0.05")
    assert (await socket.receive())["added"] == (await socket.receive())["removed"] == [row("Zephyr")]


async def test_a_failed_commit_takes_its_rule_back(running, log):
    await running.publish("news", SELL + JUNK + LOAN)
    log.failures_left = 1
    assert (await running.rule("spread", "derive", SPREAD))[0] == 503
    assert await running.rows(RISKY) == [row("Zephyr")]
    await running.rule("spread", "derive", SPREAD)
    log.failures_left = 1
    assert (await running.call("DELETE", "/v1/rules/spread"))[0] == 503
    assert await running.rows(RISKY) == [row("QuayBank"), row("Zephyr")]


async def test_a_constraint_reports_the_violations_that_it_did_not_refuse(running):
    _, receipt = await running.rule("priced", "constraint", PRICED)
    assert receipt["warnings"] == ["the live data already has 1 violation"]
    _, rule = await running.call("GET", "/v1/rules/priced")
    assert (rule["violations"], rule["vars"], rule["rows"]) == (1, ["x", "story"], [row("Zephyr")])


@pytest.mark.parametrize(
    ("body", "status", "named"),
    [
        ({"query": SPREAD}, 400, "kind is missing"),
        ({"kind": "deriv", "query": SPREAD}, 400, "derive"),
        ({"kind": "derive", "query": SPREAD, "message": "x"}, 400, "message"),
        ({"kind": "derive", "query": RISKY}, 422, "use CONSTRUCT"),
        ({"kind": "derive", "query": "Airline"}, 400, "use CONSTRUCT"),
        ({"kind": "constraint", "query": "SELECT ?x {"}, 400, "the rule r: line 1"),
        ({"kind": "derive", "query": SPREAD, "input": ["Bnak"]}, 400, "did you mean :Bank"),
        ({"kind": "derive", "query": SPREAD, "input": [1]}, 400, "list of strings"),
        ({"kind": "action", "query": RISKY}, 400, "needs a webhook"),
        ({"kind": "action", "query": RISKY, "webhook": "http://127.0.0.1:1/"}, 403, "allow"),
    ],
)
async def test_an_unfit_rule_is_refused(running, body, status, named):
    got, problem = await running.call("PUT", "/v1/rules/r", json=body)
    assert (got, named in problem["detail"]) == (status, True), problem
    assert (await running.call("GET", "/v1/rules"))[1] == {"seq": 0, "total": 0, "more": False, "rules": []}


async def test_only_editors_set_rules_and_publishers_see_no_data_in_them():
    tokens = read_tokens([{"name": role, "secret": role, "roles": [role]} for role in ("edit", "publish")])
    async with serving(tokens=tokens) as running, running.holding("edit") as editor, running.holding("publish") as desk:
        assert [(await each.rule("priced", "constraint", PRICED))[0] for each in (desk, editor)] == [403, 201]
        assert [(await each.call("GET", "/v1/rules/priced"))[1]["rows"] for each in (desk, editor)] == [
            [],
            [row("Zephyr")],
        ]


async def test_rules_come_from_files_and_outlast_a_restart(tmp_path):
    file = tmp_path / "rules.toml"

    async def start(*tables, **options):
        file.write_text("".join(f'[{id}]\nkind = "{kind}"\nquery = "{query}"\n' for id, kind, query in tables))
        async with serving(SqliteLog(tmp_path), **{"rules": (file,) if tables else (), **options}) as running:
            await running.publish("news", SELL + JUNK + LOAN)
            await running.rule("by hand", "constraint", PRICED)
            _, listed = await running.call("GET", "/v1/rules")
            return [(rule["id"], rule["from_file"]) for rule in listed["rules"]], len(await running.rows(RISKY))

    assert await start(("spread", "derive", SPREAD)) == ([("by hand", False), ("spread", True)], 2)
    async with serving(SqliteLog(tmp_path)) as running:
        await running.rule("spread", "derive", SPREAD)
    assert await start() == ([("by hand", False), ("spread", True)], 2)
    with pytest.raises(SetupError, match=r"the rule broken: .*use CONSTRUCT"):
        await start(("broken", "derive", RISKY))
    with pytest.raises(SetupError, match="'spread': an earlier file has a rule with this id"):
        await start(("spread", "derive", SPREAD), rules=(file, file))
    stricter = tmp_path / "stricter.ttl"
    stricter.write_text(ONTOLOGY.read_text() + ":Bank owl:disjointWith :RiskyCompany .")
    with pytest.raises(SetupError, match=r"stored rules cannot be kept.*spread"):
        await start(ontology=(stricter,))
    assert await start(("priced", "constraint", PRICED)) == ([("by hand", False), ("priced", True)], 1)


async def test_a_durable_subscription_with_unbound_variables_outlasts_a_restart(tmp_path):
    async with serving(SqliteLog(tmp_path)) as running:
        await running.register("d", PRICED)
        await running.publish("p", ":X a :Airline .")
    async with serving(SqliteLog(tmp_path)) as running:
        socket = await running.attached("d", since=0)
        await running.publish("q", ":X :sharePrice 1 .")
        assert [(f["added"], f["removed"]) for f in await socket.drain()] == [([row("X")], []), ([], [row("X")])]


async def test_a_class_that_has_left_the_data_hides_only_its_own_rule_from_discovery(running):
    await running.publish("p", ":x a :Fleeting .")
    for id in ("Fleeting", "Bank"):
        await running.rule(id, "constraint", PRICED, input=id)
    await running.publish("p", "")
    _, found = await running.call("GET", "/v1/rules", params={"input": "Bank"})
    assert [(rule["id"], rule["fit"]) for rule in found["rules"]] == [("Bank", "exact")]


async def test_the_rules_that_files_drop_make_room_for_those_that_they_bring(tmp_path):
    file = tmp_path / "rules.toml"
    for id in ("old", "new"):
        file.write_text(f'[{id}]\nkind = "derive"\nquery = "{SPREAD}"')
        async with serving(SqliteLog(tmp_path), rules=(file,), max_rules=1) as running:
            assert [rule["id"] for rule in (await running.call("GET", "/v1/rules"))[1]["rules"]] == [id]


async def test_rules_come_in_pages_also_where_a_search_ranks_them(running):
    async def page(**params):
        _, body = await running.call("GET", "/v1/rules", params=params)
        return [rule["id"] for rule in body["rules"]], body["total"], body["more"]

    for id, input in {"c": "Bank", "a": "Company", "d": "Story", "b": "Company"}.items():
        await running.rule(id, "derive", SPREAD, input=input)
    assert await page(limit=2) == (["a", "b"], 4, True)
    assert await page(limit=2, offset=2) == (["c", "d"], 4, False)
    assert await page(offset=9) == ([], 4, False)
    assert await page(input="Bank", limit=2) == (["c", "a"], 3, True)
    assert await page(input="Bank", offset=2) == (["b"], 3, False)
    for params in ({"limit": 0}, {"limit": 10_001}, {"offset": -1}):
        assert (await running.call("GET", "/v1/rules", params=params))[0] == 400
