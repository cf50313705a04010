import json
import re
import signal
import socket

import pytest

from tests.broker.newsroom import JUNK, NS, ONTOLOGY, RISKY, SAFE, SELL, STORIES, row, stories
from tests.broker.processes import owlwire, read_until, started
from tests.broker.running import PATIENCE


def test_publish_query_and_retract_in_a_pipe(run, tmp_path):
    (tmp_path / "sell.ttl").write_text(SELL, encoding="utf-16")
    (tmp_path / "risky.rq").write_text(RISKY, encoding="utf-8-sig")
    done = run("publish", tmp_path / "sell.ttl", "-", "--ttl", "10m", stdin=JUNK)
    sell, junk = map(json.loads, done.stdout.splitlines())
    assert (sell["seq"], junk["seq"]) == (1, 2) and re.fullmatch(r"[\d-]+T[\d:]+\.\d{3}Z", junk["expires_at"])
    assert json.loads(run("query", tmp_path / "risky.rq").stdout) == row("Zephyr")
    assert json.loads(run("retract", junk["id"]).stdout) == {"id": junk["id"], "seq": 3}
    assert json.loads(run("query", "ASK { :Zephyr a :RiskyCompany }").stdout) == {"boolean": False}


def test_text_is_turtle_with_control_characters_escaped(run):
    run("publish", "-", stdin=r':s0 a :Story ; rdfs:comment "\u001B[2J\n\u202E\u009Bé" , 7 , <urn:x> .')
    done = run("query", "--output", "text", "SELECT ?x ?c { ?x a :Story ; rdfs:comment ?c } ORDER BY ?c")
    assert done.stdout.splitlines() == ["?x   ?c", ":s0  <urn:x>", ":s0  7", r':s0  "\u001b[2J\n\u202e\x9bé"']


@pytest.mark.usefixtures("interruptible")
def test_subscribe_prints_each_delta_as_it_comes(run, url):
    with started("subscribe", STORIES, "--url", url, "--match", "publications") as subscriber:
        assert json.loads(read_until(subscriber, "snapshot")[0])["added"] == []
        run("publish", "-", "--id", "p", stdin=stories(1))
        assert json.loads(read_until(subscriber, "delta")[0])["added"] == [row("s0") | {"@publications": ["p"]}]
        subscriber.send_signal(signal.SIGINT)
        assert (subscriber.wait(PATIENCE), subscriber.stdout.read()) == (130, "")


def test_subscribe_ends_when_its_reader_does(run, url):
    with started("subscribe", STORIES, "--url", url) as subscriber:
        read_until(subscriber, "snapshot")
        subscriber.stdout.close()
        run("publish", "-", stdin=stories(1))
        assert subscriber.wait(PATIENCE) == 141


def test_explain(run):
    run("publish", "-", "--id", "both", stdin=f"{SELL} {JUNK}")
    done = run("explain", "--output", "text", RISKY, "?x=:Zephyr")
    assert done.stdout.startswith("justification 1\n") and done.stdout.count("[both]") == 2
    assert run("explain", RISKY, "x=:Corvane").returncode == 1


def test_on_conflict_replace(run):
    run("publish", "-", "--id", "noon", stdin=":Zephyr :sharePrice 4.20 .")
    flags = ["--id", "close", "--on-conflict", "replace", "--output", "text"]
    done = run("publish", "-", *flags, stdin=":Zephyr :sharePrice 0.85 .")
    assert done.stdout == "published close (seq 2), retracting noon\n"


def test_errors_are_one_line(run, tmp_path):
    run("publish", "-", "--id", "both", stdin=f"{SELL} {JUNK}")
    (tmp_path / "bad.ttl").write_text(":a :b")
    for arguments, status, words in [
        (["publish", "-"], 1, "both"),
        (["publish", tmp_path / "bad.ttl"], 1, "bad.ttl: line 1"),
        (["publish", tmp_path / "none.ttl"], 2, "none.ttl: No such file"),
        (["publish", "a", "b", "--id", "p"], 2, "one file"),
        (["retract", "none"], 1, "no live publication 'none'"),
        (["query", "none.rq"], 2, "none.rq: No such file"),
        (["subscribe", RISKY, "--ttl", "soon"], 2, "not a duration"),
        (["explain", RISKY, "Zephyr"], 2, "VARIABLE=TERM"),
        (["attach", "none"], 1, "no durable subscription 'none'"),
        (["show", "Nobody\x1b[2J"], 1, "is not one term"),
        (["terms", "xyzzy"], 1, "no term is called"),
        (["subscrbe"], 2, "subscribe"),
        (["query", RISKY, "--url", "broker"], 2, "not the URL of a broker"),
    ]:
        done = run(*arguments, stdin=SAFE)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1), done
        assert words in done.stderr and "\x1b" not in done.stderr


def test_no_broker():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        done = owlwire("query", RISKY, "--url", url)
    assert (done.returncode, done.stderr) == (2, f"owlwire: cannot reach a broker at {url}; is it running?\n")


def test_a_class_expression_is_a_query_and_a_typo_gets_a_warning(run):
    run("publish", "-", stdin=SELL + JUNK)
    assert json.loads(run("query", "RiskyCompany and inverse lists value QuaySellList").stdout) == row("Zephyr")
    done = run("query", ":RiskyCompny")
    assert (done.returncode, done.stdout) == (0, "") and "did you mean :RiskyCompany?" in done.stderr


def test_feed_files_are_told_from_their_content(run, tmp_path):
    rss = '<rss version="2.0"><channel><link>urn:{0}</link><item><guid>urn:{0}:1</guid></item></channel></rss>'
    atom = '<feed xmlns="http://www.w3.org/2005/Atom"><id>urn:c</id><entry><id>urn:c:1</id></entry></feed>'
    jsonfeed = {"version": "https://jsonfeed.org/version/1.1", "feed_url": "urn:d", "items": [{"id": "urn:d:1"}]}
    files = {"a.rss": rss.format("a"), "b.xml": rss.format("b"), "c.atom": atom, "d.json": json.dumps(jsonfeed)}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = run("publish", *(tmp_path / name for name in files), "--output", "text")
    assert [line.partition(" (")[2] for line in done.stdout.splitlines()] == [f"seq {n}), 1 item" for n in range(1, 5)]


def test_terms_and_show(run):
    run("publish", "-", stdin=":Zephyr :sharePrice 0.85 .")
    done = run("terms", "quay", "bank", "--limit", 1, "--output", "text")
    assert done.stdout.splitlines() == ["term       kind        labels     broader", ":QuayBank  individual  Quay Bank"]
    done = run("terms", "list", "--kind", "class", "--limit", 1)
    assert json.loads(done.stdout)["kind"] == "class" and "there are more" in done.stderr
    lines = run("show", "Zephyr", "--output", "text").stdout.splitlines()
    assert lines[:3] == [":Zephyr", "  a            :Airline, :PennyStock", "  also a       :Company, :Organisation"]
    assert "  :sharePrice  0.85" in lines
    shown = json.loads(run("show", NS + "Zephyr").stdout)
    assert shown["properties"][NS + "sharePrice"][0]["value"] == "0.85" and shown["iri"] == NS + "Zephyr"


def test_a_durable_subscription_from_start_to_end(run, url):
    assert json.loads(run("register", "all", "-", stdin=STORIES).stdout)["seq"] == 0
    run("publish", "-", "--id", "p", stdin=stories(1))
    assert json.loads(run("status", "all").stdout)["vars"] == ["x"]
    assert run("publications", "--output", "text").stdout.splitlines()[1].split() == ["p", "1", "anonymous", "never"]
    with started("attach", "all", "--since", 0, "--url", url, "--output", "text") as attached:
        assert read_until(attached, "+") == ["+ :s0"]
        assert run("unregister", "all", "--output", "text").stdout == "unregistered all (seq 2)\n"
        assert attached.wait(PATIENCE) == 1
        assert attached.stdout.read() == "owlwire: the durable subscription 'all' ended: deleted\n"


def test_completion_offers_verbs_and_names_but_nothing_that_a_shell_would_run(run):
    def offered(line, **variables):
        words = {"COMP_WORDS": "owlwire " + line, "COMP_CWORD": str(line.count(" ") + 1)}
        done = run(_OWLWIRE_COMPLETE="complete_bash", **words, **variables)
        assert not done.stderr
        return done.stdout.split()

    for id in "news-1", "news;reboot":
        run("publish", "-", "--id", id, stdin=stories(1))
    assert offered("pub") == ["publish", "publications"]
    assert offered("retract ne") == ["news-1"]
    assert offered("show QuayB") == ["QuayBank", "QuayBuyList"]
    assert offered("retract ne", OWLWIRE_URL="nowhere") == []


def test_check_loads_nothing_that_only_other_verbs_need():
    loaded = {line.split()[-1] for line in owlwire("check", ONTOLOGY, PYTHONPROFILEIMPORTTIME="1").stderr.splitlines()}
    assert "owlwire_reasoning" in loaded
    assert not loaded & {"owlwire", "aiohttp", "asyncio", "rich", "rdflib", "owlwire_broker.cli.remote"}
