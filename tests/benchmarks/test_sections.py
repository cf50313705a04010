"""The benchmark works, on tiny generated data. Each section checks its own answers, and raises if one is wrong."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.checks import FailedError
from benchmarks.reasoners.arena import Arena
from benchmarks.report.findings import Table
from benchmarks.sections import SECTIONS
from benchmarks.setting import Setting
from benchmarks.workloads.newswire import newswire
from benchmarks.workloads.workload import digest

PAGE = Path(__file__).resolve().parents[2] / "docs" / "performance.md"


@pytest.fixture(scope="module")
def setting(tmp_path_factory):
    return Setting(tmp_path_factory.mktemp("bench"), with_peers=False, tiny=True)


def tables(setting, section):
    return [finding for finding in SECTIONS[section](setting) if isinstance(finding, Table)]


@pytest.mark.parametrize(
    "section", ["hard-updates", "join", "chain", "matches", "rules", "fan-out", "fragments", "memory", "ontology"]
)
def test_a_section_fills_its_tables(setting, section):
    found = tables(setting, section)
    assert found
    assert all(table.rows and {len(row) for row in table.rows} == {len(table.head)} for table in found)


def test_every_reasoner_has_its_row_and_half_of_the_updates_change_an_answer(setting):
    additions, deletions, effects = tables(setting, "updates")
    for table in (additions, deletions):
        assert {row[0]: row[-1] for row in table.rows} == {
            "Owlwire": "right",
            "Pellet": "not run",
            "Pellet, tuned": "not run",
            "Konclude": "not run",
            "reasonable": "not run",
            "Owlwire from scratch": "right",
        }
    assert effects.rows[-1][1] == "1 of 2"


def test_a_wrong_answer_of_ours_fails_the_run(tmp_path):
    workload = newswire(15)
    other = replace(workload, digests={**workload.digests, "local": digest([])})
    with pytest.raises(FailedError, match="wrong answers to local of"):
        Arena(other, tmp_path, with_peers=False).right_answers()


def test_the_page_has_a_place_for_each_section():
    markers = re.findall(r"<!-- (bench|end): (\S+) -->", PAGE.read_text())
    assert markers == [(marker, section) for section in SECTIONS for marker in ("bench", "end")]
