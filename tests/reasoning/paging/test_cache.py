"""A knowledge base on a cache: what stays on disk, and when a save is believed. The random walks check its answers."""

import gc
import sqlite3
import tracemalloc

import pytest

from owlwire_reasoning import Cache, CacheError, InconsistentError, Rule, TooHardError
from owlwire_reasoning.paging import cache as caching
from tests.reasoning.scenario import NS, ask, between, either, follow, knowledge, non, only, restriction, rule, some

NEWS = f"""
    :about a owl:ObjectProperty ; rdfs:range :InTheNews . :partOf a owl:TransitiveProperty .
    {some(":about", ":InTheNews")} rdfs:subClassOf :Story . :Story rdfs:subClassOf {some(":by", ":Writer")} .
    :Writer rdfs:subClassOf {either(":Staff", ":Freelance")} .
"""


@pytest.fixture
def cache(tmp_path):
    return Cache(tmp_path / "cache", 100_000)


def articles(kb, numbers):
    for first in numbers[::20]:
        kb.publish(f"p{first}", "".join(f":a{n} :about :Ford . " for n in range(first, first + 20)))


def held(kb):
    return len(kb._reasoner.graph.store.nodes.known)


def statements_of(kb, work):
    """What it costs the disk, without a clock."""
    connection, steps = kb._paging._database._connection, []
    connection.set_progress_handler(lambda: steps.append(None), 100)
    work()
    connection.set_progress_handler(None, 0)
    return len(steps)


def saved(cache, turtle=NEWS):
    kb = knowledge(turtle, cache=cache)
    articles(kb, range(40))
    assert kb.save({"p0": b"note", "gone": b"x"})
    return kb


def test_memory_does_not_grow_with_the_facts_or_the_rows(cache):
    kb = knowledge(":about a owl:ObjectProperty ; rdfs:domain :Story .", cache=cache)
    follow(kb, "?x a :Story ; :about :Fiat")
    articles(kb, range(200))
    tracemalloc.start()
    articles(kb, range(200, 2200))
    snapshot = tracemalloc.take_snapshot().filter_traces([tracemalloc.Filter(False, "*/syntax/*")])
    tracemalloc.stop()
    assert sum(trace.size for trace in snapshot.traces) < 300_000  # In memory they take ten times that.
    assert held(kb) < 50
    assert len(ask(kb, "?x a :Story")) == 2200


def test_an_evicted_node_needs_no_collector_to_go(cache):
    kb = knowledge(":about a owl:ObjectProperty ; rdfs:domain :Story .", cache=cache)
    gc.disable()
    try:
        articles(kb, range(400))
        assert held(kb) < 50
    finally:
        gc.enable()


def test_a_change_at_a_hub_reads_no_more_for_its_being_large(tmp_path):
    def cost(size):
        kb = knowledge(NEWS, cache=Cache(tmp_path / str(size), 0))
        stories = follow(kb, "?x a :Story ; :about :Ford")
        articles(kb, range(size))
        steps = statements_of(kb, lambda: (articles(kb, range(size, size + 20)), kb.retract("p0")))
        assert len(stories.answers) == size
        return steps

    assert cost(600) < 1.2 * cost(100)


def test_nodes_with_more_labels_than_there_is_room_for_are_not_loaded_over_and_over(tmp_path):
    def cost(size):
        kb = knowledge(NEWS, cache=Cache(tmp_path / str(size), 100_000))
        kb.publish("p", ":top :partOf :hub ." + "".join(f":hub :partOf :n{n} . " for n in range(size)))
        steps = statements_of(kb, lambda: follow(kb, "?x :partOf ?y"))
        kb.publish("q", ":hub a :Story .")
        kb.save()
        kb.close()
        kb = knowledge(NEWS, cache=Cache(tmp_path / str(size), 100_000))
        assert (len(ask(kb, "?x :partOf ?y")), ask(kb, "?x :by []")) == (2 * size + 1, {"hub"})
        return steps

    assert cost(300) < 2.5 * cost(150)


def test_a_hub_is_read_whole_across_pages(cache):
    turtle = f":knows a owl:SymmetricProperty . :Spy rdfs:subClassOf {only(':knows', ':Suspect')} ."
    kb = knowledge(turtle, cache=cache)
    suspects = follow(kb, "?x :knows :hub ; a :Suspect")
    for n in range(100):
        kb.publish(f"p{n}", (f":n{n} :knows :hub ." if n % 2 else f":hub :knows :n{n} .") + ":hub :knows :hub .")
    kb.publish("spy", ":hub a :Spy .")
    assert len(suspects.answers) == 101
    with pytest.raises(InconsistentError) as refusal:
        kb.publish("denial", f":hub a {non(':Suspect')} .")
    assert len(refusal.value.conflicts) == 101
    kb.apply(retract=[f"p{n}" for n in range(99)])
    assert len(suspects.answers) == 2


def test_the_labels_of_a_query_are_never_all_in_memory(cache):
    kb = knowledge(":about a owl:ObjectProperty .", cache=cache)
    articles(kb, range(600))
    most = []
    kb._answering.observers.append(lambda _: most.append(len(kb._reasoner.graph.store.journal)))
    assert len(ask(kb, "?x :about []")) == 600
    assert max(most) < 20


def test_what_is_retracted_leaves_nothing_on_disk(cache):
    kb = knowledge(NEWS, cache=cache)

    def counts():
        kb.save()
        tables = ("nodes", "facts", "supports", "sources", "statements", "entries")
        store = kb._reasoner.graph.store
        rows = [kb._paging._database.query(f"SELECT count(*) FROM {table}") for table in tables]
        return rows, store.facts.reasons.holders.copy(), store.facts.predicates.holders.copy()

    before = counts()
    subscription = follow(kb, "?x :by [] ; :about ?y")
    articles(kb, range(60))
    kb.publish("other", ':a0 a :Unheard ; :partOf :a1 ; :says "this" ; owl:sameAs :a2 .')
    assert counts() != before
    kb.apply(retract=["p0", "p20", "p40", "other"])
    kb.unsubscribe(subscription)
    assert counts() == before


def test_a_restart_goes_on_from_the_last_save_without_reasoning(cache):
    kb = saved(cache)
    articles(kb, range(40, 60))
    kb.close()
    kb = knowledge(NEWS, cache=cache)
    assert (kb.resumed, kb._reasoner.graph.store.effort) == ({"p0": b"note", "p20": b""}, 0)
    assert len(ask(kb, "?x a :Story")) == 40
    kb.retract("p0")
    assert len(ask(kb, "?x :by [ a :Writer ]")) == 20


def test_a_query_that_comes_back_after_a_restart_finds_its_labels(cache):
    kb = saved(cache)
    follow(kb, "?x :by [ a :Writer ]")
    kb.save()
    kb.close()
    kb = knowledge(NEWS, cache=cache)
    size = kb._reasoner.graph.store.size
    subscription = follow(kb, "?x :by [ a :Writer ]")
    assert (len(subscription.answers), kb._reasoner.graph.store.effort) == (40, 1)
    kb.unsubscribe(subscription)
    kb.apply()
    assert kb._reasoner.graph.store.size == size - 40


def test_a_rule_and_its_conclusions_are_not_saved(cache):
    kb = saved(cache)
    rules = {"r": Rule("derive", "CONSTRUCT { ?x :about :Cars } { ?x :about :Ford }")}
    kb.apply(rules=rules)
    kb.save()
    assert ask(kb, "?x a :InTheNews") == {"Ford", "Cars"}
    kb.close()
    kb = knowledge(NEWS, cache=cache)
    assert ask(kb, "?x a :InTheNews") == {"Ford"}
    kb.apply(rules=rules)
    assert len(ask(kb, "?x :about :Cars")) == 40


def test_built_ins_and_data_ranges_are_saved(cache):
    pattern = '[ a rdfs:Datatype ; owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:pattern "a+" ] ) ]'
    turtle = f"""{rule(":v :X :Y, swrlb:add :Z :Y 1, swrlb:add 3 :Y 1, swrlb:lessThan :Z 9", ":w :X :Z")}
        :v a owl:DatatypeProperty ; rdfs:range {between(0, 5)} . :w a owl:DatatypeProperty .
        :code a owl:DatatypeProperty . {restriction("someValuesFrom")(":code", pattern)} rdfs:subClassOf :Coded ."""
    kb = knowledge(turtle, cache=cache)
    kb.publish("before", ':b :code "b" .')
    kb.save()
    kb.close()
    kb = knowledge(turtle, cache=cache)
    assert kb.resumed == {"before": b""}
    kb.publish("p", ':a :v 2 ; :code "aa" .')
    assert (ask(kb, "?x :w ?y"), ask(kb, "?x a :Coded")) == ({"a 3"}, {"a"})
    with pytest.raises(InconsistentError):
        kb.publish("q", ":a :v 6 .")


def test_a_term_of_the_data_is_not_the_ontologys_after_a_restart(cache):
    kb = saved(cache)
    kb.publish("p", ":a :likes :b .")
    kb.save()
    kb.close()
    kb = knowledge(NEWS, cache=cache)
    kb.retract("p")
    assert len(kb.lint("SELECT * { ?x :likes ?y }")) == 1


def flip_a_bit_of_the_state(file, monkeypatch):
    with sqlite3.connect(file) as database:
        database.execute("UPDATE saved SET state = CAST(replace(state, 'note', 'nota') AS BLOB)")
    database.close()


def raise_the_version(file, monkeypatch):
    database = sqlite3.connect(file)
    database.execute("PRAGMA user_version = 2")
    database.close()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file, _: file.write_bytes(file.read_bytes()[:20_000]),
        lambda file, _: file.write_bytes(file.read_bytes()[:8192].ljust(file.stat().st_size, b"x")),
        lambda file, _: file.write_bytes(b"x" * 5000),
        lambda _, monkeypatch: monkeypatch.setattr(caching, "fingerprint", lambda: b"another release"),
        flip_a_bit_of_the_state,
        raise_the_version,
    ],
)
def test_a_cache_that_is_damaged_or_from_other_code_is_started_afresh(cache, spoil, monkeypatch):
    saved(cache).close()
    spoil(cache.file, monkeypatch)
    kb = knowledge(NEWS, cache=cache)
    assert (kb.resumed, ask(kb, "?x a :Story")) == ({}, set())
    articles(kb, range(20))
    assert len(ask(kb, "?x a :Story")) == 20


def test_a_cache_of_another_ontology_is_started_afresh(cache):
    saved(cache).close()
    kb = knowledge(NEWS + ":Story rdfs:subClassOf :Text .", cache=cache)
    assert (kb.resumed, ask(kb, "?x a owl:Thing")) == ({}, set())


def test_the_order_of_the_axioms_matters_only_if_it_decides_which_is_set_aside(cache):
    first, second = ":p owl:propertyChainAxiom ( :q :s ) . ", ":q owl:propertyChainAxiom ( :p :s ) . "
    saved(cache, first + second + NEWS).close()
    kb = knowledge(NEWS + first + second, cache=cache)
    assert kb.resumed
    kb.close()
    kb = knowledge(second + first + NEWS, cache=cache)
    kb.publish("p", ":a :p :b . :b :s :c .")
    assert (kb.resumed, ask(kb, "?x :q ?y")) == ({}, {"a c"})


def test_a_temporary_cache_is_not_saved():
    kb = knowledge(NEWS, cache=Cache(None, 100_000))
    articles(kb, range(40))
    assert (len(ask(kb, "?x a :Story")), kb.save()) == (40, False)


def test_a_save_takes_little_memory_for_each_publication(cache):
    kb = knowledge("", cache=cache)
    for n in range(1000):
        kb.publish(f"p{n}", ":a a :Story .")
    tracemalloc.start()
    kb.save()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 700_000


def test_a_cache_that_is_in_use_is_left_alone(cache):
    kb = saved(cache)
    with pytest.raises(CacheError, match="in use"):
        knowledge(NEWS, cache=cache)
    assert len(ask(kb, "?x a :Story")) == 40


def test_another_database_is_left_alone(cache):
    database = sqlite3.connect(cache.file)
    database.executescript("CREATE TABLE precious (x)")
    database.close()
    content = cache.file.read_bytes()
    with pytest.raises(CacheError, match="some other database"):
        knowledge(NEWS, cache=cache)
    assert cache.file.read_bytes() == content


def test_after_the_disk_has_filled_nothing_is_answered_and_the_last_save_stands(cache):
    kb = saved(cache)
    assert len(ask(kb, "?x a :Story")) == 40
    kb._paging._database.query("PRAGMA main.max_page_count = 1")
    with pytest.raises(CacheError, match="full"):
        articles(kb, range(40, 2000))
    for call in (lambda: ask(kb, "?x a :Story"), kb.apply, kb.save):
        with pytest.raises(CacheError, match="full"):
            call()
    kb.close()
    assert len(ask(knowledge(NEWS, cache=cache), "?x a :Story")) == 40


def test_a_query_that_is_too_hard_leaves_no_labels(cache):
    kb = knowledge(":about a owl:ObjectProperty .", cache=cache)
    articles(kb, range(200))
    size = kb._reasoner.graph.store.size
    kb._reasoner.allowance = lambda assertions=0: 100
    with pytest.raises(TooHardError):
        follow(kb, "?x :about []")
    assert kb._reasoner.graph.store.size == size
    del kb._reasoner.allowance
    assert len(ask(kb, "?x :about []")) == 200


def test_terms_are_found_among_individuals_on_disk(cache):
    kb = saved(cache)
    kb.publish("label", ':a7 rdfs:label "The recall" .')
    articles(kb, range(40, 200))
    assert [entry.iri for entry in kb.terms("recall")] == [NS + "a7"]


def test_an_annex_whose_disk_fails_is_given_up(cache):
    kb = knowledge(NEWS, cache=cache)
    staff = follow(kb, "?x a :Staff")
    annexes, watchlist = kb._answering.annexes, kb._answering.watchlist
    watchlist.entailment.wasted.update(dict.fromkeys(watchlist.relations, 10**9))
    annexes.review(watchlist.relations)
    [annex] = annexes.open.values()
    annex._reasoner.graph.store._database.query("PRAGMA main.max_page_count = 1")
    kb.publish("p", "".join(f":w{n} a :Writer , :Staff . " for n in range(300)))
    assert (annexes.open, len(staff.answers)) == ({}, 300)
