import json
import socket
from functools import partial

from tests.broker.newsroom import NS, ONTOLOGY, STORIES, row, stories
from tests.broker.processes import owlwire, started, url_when_ready

SPREAD = "CONSTRUCT { ?x a :RiskyCompany } { ?x :lendsTo ?y }"
UNPRICED = "SELECT ?x ?story { ?x a :Airline OPTIONAL { ?story :about ?x } MINUS { ?x :sharePrice ?p } }"
TEXT = ("--output", "text")


def test_a_rule_is_set_found_shown_and_deleted(run):
    flags = ["--takes", "Company", "--gives", "RiskyCompany", "--description", "Lending\nis risky."]
    assert run("set-rule", "spread", "derive", "-", *flags, *TEXT, stdin=SPREAD).stdout == "set spread (seq 1)\n"
    assert "already has 1 violation" in run("set-rule", "priced", "constraint", UNPRICED).stderr
    assert run("rules", *TEXT).stdout.splitlines() == [
        "id      kind        state                  description",
        "priced  constraint  in force, 1 violation",
        r"spread  derive      in force               Lending\nis risky.",
    ]
    assert run("rules", "--takes", "Bank", *TEXT).stdout.split()[5:8] == ["spread", "derive", "subsumed"]
    first, second = (run("rules", "--limit", 1, "--offset", offset) for offset in (0, 1))
    assert (json.loads(first.stdout)["id"], "there are more" in first.stderr) == ("priced", True)
    assert (json.loads(second.stdout)["id"], second.stderr) == ("spread", "")
    assert run("rules", "--gives", "Place").returncode == 1
    assert run("rule", "priced", *TEXT).stdout.splitlines()[-2:] == ["state  in force, 1 violation", "  x=:Zephyr"]
    assert json.loads(run("rule", "priced").stdout)["rows"] == [row("Zephyr")]
    assert "through the rules spread" in run("publish", "-", stdin=":b a :SafeHaven ; :lendsTo :c .").stderr
    assert run("delete-rule", "spread", *TEXT).stdout == "deleted spread (seq 3)\n"


def test_a_constraint_refuses_in_one_line(run):
    run("set-rule", "priced", "constraint", UNPRICED, "--message", "Give a price.\x1b[2J")
    done = run("publish", "-", stdin=":s :about :a0 ." + "".join(f":a{n} a :Airline ." for n in range(6)))
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == (
        r"owlwire: the constraint priced would have 6 more violations: Give a price.\x1b[2J"
        " | x=:a0 story=:s; x=:a1; x=:a2; x=:a3; x=:a4; ...\n"
    )


def test_an_unbound_variable_is_blank_or_undef_or_absent(run):
    query = "SELECT ?story ?x { ?x a :Airline OPTIONAL { ?story :about ?x } }"
    assert run("query", query, *TEXT).stdout.splitlines() == ["?story  ?x", "        :Zephyr"]
    assert run("subscribe", query, "--ttl", 0.01, *TEXT).stdout.splitlines()[1:] == ["+ UNDEF  :Zephyr"]
    assert json.loads(run("query", query).stdout) == row("Zephyr")
    assert run("explain", query, "x=:Zephyr").returncode == 0


def test_a_file_of_actions_is_set_in_the_order_in_which_they_wait(tmp_path):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        hook = f"http://127.0.0.1:{unheard.getsockname()[1]}/"
        action = f'kind = "action"\nquery = "{STORIES}"\nwebhook = {{url = "{hook}"}}\n'
        (tmp_path / "rules.toml").write_text(f'[then]\n{action}after = "first"\nttl = "1m"\n[first]\n{action}')
        (tmp_path / "owlwire.toml").write_text(f'[webhooks]\nallow = ["{hook}"]')
        settings = ["--config", tmp_path / "owlwire.toml", "--ontology", ONTOLOGY, "--in-memory", "--port", 0]
        with started("serve", *settings) as broker:
            run = partial(owlwire, OWLWIRE_URL=url_when_ready(broker))
            receipts = map(json.loads, run("load-rules", tmp_path / "rules.toml").stdout.splitlines())
            assert [(each["id"], each["secret"][:6]) for each in receipts] == [("first", "whsec_"), ("then", "whsec_")]
            run("publish", "-", stdin=stories(1))
            assert any(json.loads(run("rule", "first").stdout)["troubles"] for _ in range(50))
            first, then = map(json.loads, run("rules").stdout.splitlines())
            shown = run("rule", "first", *TEXT).stdout
    assert (first["troubles"][0]["match"]["x"]["value"], then["ttl"], then["calls"]["waiting"]) == (NS + "s0", 60, 1)
    assert "in force, 1 due, 1 failing\n  x=:s0  due: " in shown


def test_the_faults_of_a_file_are_named(run, url):
    rule = f'[r]\nkind = "derive"\nquery = "{SPREAD}"\n'
    action = f'[a]\nkind = "action"\nquery = "{STORIES}"\nwebhook = "{url}"\n'
    for text, status, words in [
        ("[r", 2, "Expected ']'"),
        ('kind = "derive"', 2, "square brackets"),
        (rule + 'inptu = "Bank"', 2, "did you mean 'input'"),
        (rule + "input = [1]", 2, "'r': input must be a string, or a list of strings"),
        (action + 'after = "a"', 2, "in a circle"),
        (rule + 'message = "no"', 2, "'r': unknown field 'message'"),
        (rule + action + 'ttl = "soon"', 2, "'a': ttl"),
        (action, 1, "'a': the webhook's URL is under no prefix"),
    ]:
        done = run("load-rules", "-", stdin=text)
        assert (done.returncode, done.stdout, done.stderr.count("\n"), words in done.stderr) == (status, "", 1, True), (
            done
        )


def test_a_file_that_is_not_utf_8_is_refused_with_its_line(run, tmp_path):
    (tmp_path / "rules.toml").write_text('[r]\ndescription = "Crédit"', encoding="cp1252")
    done = run("load-rules", tmp_path / "rules.toml")
    assert (done.returncode, "line 2 is not in UTF-8" in done.stderr) == (2, True), done.stderr
