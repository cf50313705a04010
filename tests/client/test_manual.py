import asyncio
import re

import owlwire
from tests.broker.newsroom import NS, ROOT


async def test_the_examples_run_as_written(running, monkeypatch, capsys):
    monkeypatch.setenv("OWLWIRE_URL", running.url)
    monkeypatch.delenv("OWLWIRE_TOKEN", raising=False)
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/clients.md").read_text(), re.MULTILINE | re.DOTALL)
    await asyncio.to_thread(exec, "\n".join(blocks), {})
    assert capsys.readouterr().out.splitlines() == [
        f"{NS}Zephyr 85.00 cents",
        "12.5",
        "2 penny stocks",
        "(Decimal('0.85'),) ('Zephyr Skyways',)",
        f"A story needs a subject. {NS}rumour",
    ]


def test_every_public_name_and_call_is_described():
    manual = (ROOT / "docs/clients.md").read_text(encoding="utf-8")
    names = [*owlwire.__all__, *(name for name in vars(owlwire.Client) if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []
