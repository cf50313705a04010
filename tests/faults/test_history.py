"""The checker that the other tests here rely on."""

import pytest

from tests.faults.history import Frame, History

NOW = 1_800_000_000_000_000


def deltas(*seqs):
    return [Frame("delta", seq, frozenset({f"p{seq}_story"}), frozenset()) for seq in seqs]


def test_edits_to_the_ontology_are_no_leap():
    history = History(deltas(1, 4, 7), edits={2, 3, 5, 6})
    assert not history.lost
    history.check_stream([Frame("snapshot", 2, frozenset({"p1_story"}), frozenset()), *deltas(4, 7)])


@pytest.mark.parametrize(("seqs", "edits"), [((1, 3), ()), ((1, 4), {2})])
def test_a_missing_number_is_noticed(seqs, edits):
    with pytest.raises(AssertionError, match="nothing accounts for"):
        History(deltas(*seqs), edits)


def test_there_may_be_one_leap():
    assert History(deltas(1, NOW + 1)).lost == range(2, NOW)
    with pytest.raises(AssertionError, match="leapt twice"):
        History(deltas(1, NOW, NOW + 9))
