"""Rules in Chromium: their panel, their refusals, and their steps in an explanation."""

import socket
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import Locator, Page, expect

from tests.broker.newsroom import JUNK, RISKY, SELL, STORIES, stories
from tests.console.station import Station
from tests.console.visitor import rows, send, watch

SPREAD = "CONSTRUCT { ?x a :RiskyCompany } { ?x :lendsTo ?y . ?y a :RiskyCompany }"
CALM = "CONSTRUCT { ?x a :SafeHaven } { ?x a :Airline FILTER NOT EXISTS { ?story :about ?x } }"
UNPRICED = "SELECT ?x ?story { ?x a :Airline OPTIONAL { ?story :about ?x } MINUS { ?x :sharePrice ?p } }"
MARKUP = "<img src=x onerror=alert(1)>&edit#/?"


def listed(page: Page) -> Locator:
    return page.get_by_role("list", name="Rules").get_by_role("link")


def opened(page: Page, id: str) -> Locator:
    page.goto("/#/rules?" + urlencode({"id": id}))
    return page.get_by_role("article")


def press(page: Page, *keys: str) -> None:
    for key in keys:
        page.keyboard.press(key)


def test_a_rule_is_written_changed_and_deleted_by_keyboard(page: Page, station: Station):
    station.rule("taken", "derive", SPREAD)
    page.goto("/#/rules")
    page.get_by_role("link", name="New rule").press("Enter")
    expect(page.get_by_label("Rule id")).to_be_focused()
    page.keyboard.type("taken")
    press(page, "Tab", "ArrowRight")
    page.get_by_label("Message").fill("Give a price.")
    send(page, "Rule query", UNPRICED)
    expect(page.get_by_role("alert")).to_contain_text("There is a rule with this id")
    page.get_by_label("Rule id").fill("priced")
    send(page, "Rule query", "SELECT ?x {\n?x a a a }")
    expect(page.get_by_role("alert")).to_contain_text("line 2")

    # A draft outlasts a look at another panel.
    for tab in ("Watch", "Rules"):
        page.get_by_role("navigation").get_by_role("link", name=tab).press("Enter")
    send(page, "Rule query", UNPRICED)
    sheet = page.get_by_role("article")
    expect(sheet).to_contain_text("the live data already has 1 violation")
    expect(sheet).to_be_focused()
    expect(sheet.locator("td")).to_have_text([":Zephyr", "unbound"])
    expect(listed(page)).to_have_text(["pricedconstraint1 violation", "takenderive"])
    station.publish("price", ":Zephyr :sharePrice 3 .")
    expect(sheet).to_contain_text("The live data has no violations")

    sheet.get_by_role("link", name="Edit").press("Enter")
    send(page, "Takes", "Airline\nowns some {:Zephyr, :Corvane} ")
    expect(sheet.locator("dt:text-is('Takes') + dd > *")).to_have_count(2)
    rule = station.call("GET", "/v1/rules/priced")
    assert (rule["message"], rule["input"]) == ("Give a price.", ["Airline", "owns some {:Zephyr, :Corvane}"])

    listed(page).first.focus()
    press(page, "ArrowDown", "Enter")
    expect(sheet.locator("h2")).to_have_text("taken")
    sheet.get_by_role("button", name="Delete").press("Enter")
    sheet.get_by_role("button", name="Delete for good?").press("Enter")
    expect(listed(page)).to_have_text(["pricedconstraint"])


def test_rules_are_found_by_classes_and_by_a_publication(page: Page, station: Station):
    station.rule("any", "derive", SPREAD, input="Company")
    station.rule("banks", "derive", SPREAD, input="Bank", output="RiskyCompany")
    station.publish("gull", ":Gull a :Airline .")
    page.goto("/#/rules")
    for label, text, found in [
        ("You have", "Bank", ["banksderiveexact", "anyderivesubsumed"]),
        ("You want", "listedOn some SellList", ["banksderivesubsumed"]),
        ("Applies to", "gull", ["anyderive"]),
    ]:
        page.get_by_role("button", name="Show all").click()
        page.get_by_label(label).fill(text)
        page.get_by_role("button", name="Find", exact=True).press("Enter")
        expect(listed(page)).to_have_text(found)
    send(page, "You have", "Bnak")
    expect(page.get_by_role("alert")).to_contain_text("did you mean :Bank")


def test_a_long_list_of_rules_is_fetched_a_page_at_a_time(page: Page, station: Station):
    for number in range(101):
        station.rule(f"r{number}", "constraint", STORIES)
    page.goto("/#/rules")
    expect(page.get_by_role("heading", name="101 rules")).to_be_visible()
    expect(listed(page)).to_have_count(100)
    page.get_by_role("button", name="Show more").click()
    expect(listed(page)).to_have_count(101)


def test_a_suspended_rule_says_why_and_is_put_back(page: Page, station: Station):
    station.publish("story", ":s :about :Zephyr .")
    station.publish("news", SELL + JUNK)
    station.rule("calm", "derive", CALM, description="No news is good news.")
    sheet = opened(page, "calm")
    station.retract("story")
    expect(sheet.locator(".bad")).to_contain_text("Suspended")
    expect(listed(page)).to_contain_text(["suspended"])
    sheet.get_by_role("button", name="Put back in force").click()
    expect(sheet.get_by_role("alert")).to_contain_text("Through the rules:calm")
    station.retract("news")
    sheet.get_by_role("button", name="Put back in force").click()
    expect(listed(page)).to_have_text(["calmderiveNo news is good news."])


def test_an_action_shows_its_calls_and_keeps_its_secret_when_edited(page: Page, tmp_path: Path):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        hook = f"http://127.0.0.1:{unheard.getsockname()[1]}/"
        with Station(tmp_path, OWLWIRE_WEBHOOKS=f'{{allow = ["{hook}"]}}') as station:
            station.rule("first", "action", STORIES, webhook=hook)
            made = station.rule("then", "action", STORIES, webhook=hook, after="first", join="any", ttl="1h")
            station.publish("news", stories(2))
            page.goto(station.url + "/#/rules?id=then&edit")
            page.get_by_role("button", name="Save").click()
            sheet = page.get_by_role("article")
            expect(sheet.locator(".good")).to_contain_text(f"Set at seq {made['seq'] + 1}.")
            expect(sheet.locator(".good code")).to_have_text(made["webhook"]["secret"])
            expect(sheet.get_by_role("list", name="Calls")).to_contain_text("2 waiting0 due")

            sheet.get_by_role("link", name="first").click()
            expect(sheet.get_by_role("list", name="Calls")).to_contain_text("0 waiting2 due")
            expect(sheet.get_by_role("list", name="Troubles")).to_contain_text("next try at")
            expect(listed(page).first).to_contain_text("1 failing")
            sheet.get_by_role("button", name="Delete").dblclick()
            expect(sheet.get_by_role("alert")).to_contain_text("'then' comes after 'first'")


def test_a_constraint_refuses_with_its_rows_and_its_text_stays_text_on_a_narrow_screen(page: Page, station: Station):
    def fits_as_text() -> bool:
        frames = page.locator("html, .panel:visible, article:visible")
        overflows = frames.evaluate_all("all => all.some(e => e.scrollWidth > e.clientWidth)")
        return not overflows and page.locator("main :is(img, script, a:not([href^='#/']))").count() == 0

    id = MARKUP + "x" * 200
    station.rule(id, "constraint", f"# {MARKUP}\n{UNPRICED}", message=MARKUP * 9, description=MARKUP * 9)
    page.set_viewport_size({"width": 340, "height": 640})
    page.goto("/#/publish")
    send(page, "Statements", ":Gull a :Airline . :Tern a :Airline . <javascript:alert(2)> :about :Tern .")
    refusal = page.get_by_role("alert")
    expect(refusal.locator("p").first).to_have_text(MARKUP * 9)
    expect(refusal.locator("td")).to_have_text([":Gull", "unbound", ":Tern", "<javascript:alert(2)>"])
    assert fits_as_text()
    refusal.get_by_role("link", name=MARKUP).click()
    expect(page.get_by_role("article").locator("h2")).to_have_text(id)
    expect(listed(page)).to_contain_text([MARKUP * 9])
    assert fits_as_text()
    page.get_by_role("link", name="Edit", exact=True).click()
    expect(page.get_by_label("Description")).to_have_value(MARKUP * 9)
    assert fits_as_text()


def test_each_step_of_a_rule_hangs_on_the_step_that_needs_it(page: Page, station: Station):
    id = "risk: spreads -> " + MARKUP
    station.rule(id, "derive", SPREAD)
    station.publish("news", SELL + JUNK + ":QuayBank :lendsTo :Zephyr . :Pier :lendsTo :QuayBank .")
    watch(page, RISKY)
    rows(page).filter(has_text=":Pier").get_by_text("Why?").click()
    way = page.locator(".why li", has_text=":QuaySellList :lists").locator("> .node")
    steps = ["then:Pier Type :RiskyCompany", "then:QuayBank Type :RiskyCompany", ":RiskyCompany Eq", ":listedOn Inv"]
    expect(way).to_contain_text(["Answer", *steps, "news"])
    expect(page.locator(".why li:has(> .step) > ul > .stated")).to_have_count(2)
    way.get_by_role("link", name=id).first.click()
    expect(page.get_by_role("article").locator("h2")).to_have_text(id)


def test_the_marks_in_a_literal_do_not_part_a_steps_statements(page: Page, station: Station):
    station.rule("echo", "derive", "CONSTRUCT { ?x rdfs:comment ?c ; a :Story } { ?x :says ?c }")
    said = r'"a, b -> (\" c: :d"'
    station.publish("news", f":s :says {said} .")
    watch(page, "SELECT ?c { :s rdfs:comment ?c }")
    rows(page).get_by_text("Why?").click()
    expect(page.locator(".why .step code")).to_contain_text([f":s :says {said}", f":s rdfs:comment {said}"])


def test_a_step_says_that_it_rests_on_an_absence(page: Page, station: Station):
    station.rule("calm", "derive", CALM)
    watch(page, "SafeHaven")
    rows(page).filter(has_text=":Zephyr").get_by_text("Why?").click()
    statements = [":Zephyr Type :Airline", "(no more is known)", ":Zephyr Type :SafeHaven"]
    expect(page.locator(".why .step > code")).to_have_text(statements)


def test_optional_and_counted_rows_change_and_are_explained(page: Page, station: Station):
    query = "SELECT ?x ?p (COUNT(?s) AS ?n) { ?x a :Airline OPTIONAL { ?x :sharePrice ?p } OPTIONAL { ?s :about ?x } }"
    watch(page, query + " GROUP BY ?x ?p")
    cells = rows(page).locator("td:not(.mark, .since)")
    expect(cells).to_have_text([":Zephyr", "unbound", "0"])
    station.publish("stories", ":a :about :Zephyr . :b :about :Zephyr .")
    expect(cells).to_have_text([":Zephyr", "unbound", "2"])
    rows(page).get_by_text("Why?").click()
    expect(page.locator(".why .answer")).to_have_text("Answer?x :Zephyr?n 2")
    expect(page.locator(".why .published")).to_have_count(2)
    station.publish("price", ":Zephyr :sharePrice 2.5 .")
    expect(cells).to_have_text([":Zephyr", "2.5", "2"])
