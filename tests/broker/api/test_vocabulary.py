from tests.broker.newsroom import JUNK, NS, SELL


async def test_terms_are_searched_and_listed(running):
    _, found = await running.call("GET", "/v1/terms", params={"q": "air lien"})
    assert (found["terms"][0]["iri"], found["terms"][0]["broader"]) == (NS + "Airline", [NS + "Company"])
    _, listed = await running.call("GET", "/v1/terms", params={"kind": "property", "limit": "2"})
    assert ([term["kind"] for term in listed["terms"]], listed["more"]) == (["property"] * 2, True)
    for bad in ({"kind": "clas"}, {"limit": "0"}, {"limit": "٣"}, {"query": "x"}):
        assert (await running.call("GET", "/v1/terms", params=bad))[0] == 400


async def test_an_individual_is_named_in_full_or_by_prefix(running):
    await running.publish("p", SELL + JUNK)
    for iri in (NS + "Zephyr", ":Zephyr"):
        _, zephyr = await running.call("GET", "/v1/individuals", params={"iri": iri})
        assert NS + "RiskyCompany" in zephyr["direct_types"]
        assert NS + "Company" in set(zephyr["types"]) - set(zephyr["direct_types"])
        assert zephyr["properties"][NS + "downgradedBy"] == [{"type": "uri", "value": NS + "MeridianRatings"}]
    assert (await running.call("GET", "/v1/individuals", params={"iri": ":Nobody"}))[0] == 404
    assert (await running.call("GET", "/v1/individuals", params={"iri": "42"}))[0] == 400


async def test_publications_are_listed_newest_first_in_pages(running):
    for id in "abca":
        await running.publish(id, f":{id} a :Story .", publisher="one" if id == "b" else "two")

    async def listed(**parameters):
        _, page = await running.call("GET", "/v1/publications", params=parameters)
        return page["total"], page["more"], [(each["id"], each["seq"]) for each in page["publications"]]

    assert await listed(limit=2) == (3, True, [("a", 4), ("c", 3)])
    assert await listed(before=3, limit=1) == (3, False, [("b", 2)])
    assert await listed(publisher="one") == (1, False, [("b", 2)])
