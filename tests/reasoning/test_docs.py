import re
from pathlib import Path

import owlwire_reasoning

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")


def test_the_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    [example] = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    names = {}
    exec(example, names)
    assert names["update"].deltas


def test_the_example_of_a_cache_runs(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "memory.md").read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec(example, names)
    assert names["kb"].resumed


def test_every_public_method_is_described():
    methods = [name for name in vars(owlwire_reasoning.KnowledgeBase) if not name.startswith("_")]
    assert [name for name in methods if f"`{name}" not in MANUAL] == []


def test_every_public_name_is_described():
    pages = MANUAL + (ROOT / "docs" / "fragments.md").read_text(encoding="utf-8")
    pages += (ROOT / "docs" / "memory.md").read_text(encoding="utf-8")
    assert [name for name in owlwire_reasoning.__all__ if not re.search(rf"[`=]{name}\b", pages)] == []
