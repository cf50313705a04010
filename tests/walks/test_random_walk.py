"""Seeded walks. To shrink one that fails: `python -m tests.walks.walk --profile PROFILE --seeds SEED --judge JUDGE`."""

import pytest

from tests.walks.profiles import PROFILES
from tests.walks.replay import replay
from tests.walks.walk import JUDGES


def walk(judge, profile, seed):
    make_case, make_judge = JUDGES[judge]
    replay(make_case(profile, seed), make_judge)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("profile", PROFILES)
def test_every_step_agrees_with_a_fresh_knowledge_base(profile, seed):
    walk("fresh", profile, seed)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("profile", PROFILES)
def test_no_small_model_refutes_a_refusal_or_an_answer(profile, seed):
    walk("models", profile, seed)


@pytest.mark.parametrize("seed", range(2, 6))
@pytest.mark.parametrize("profile", PROFILES)
def test_over_a_closed_domain_every_step_agrees_with_the_models(profile, seed):
    walk("closed", profile, seed)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("profile", PROFILES)
def test_publication_matches_are_the_minimal_subsets(profile, seed):
    walk("matches", profile, seed)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("profile", PROFILES)
def test_running_out_of_budget_never_gives_a_wrong_answer(profile, seed):
    walk("starved", profile, seed)


@pytest.mark.parametrize("seed", range(10, 13))
@pytest.mark.parametrize("profile", PROFILES)
def test_an_annex_changes_no_answer(profile, seed):
    walk("annexed", profile, seed)


@pytest.mark.parametrize(
    ("judge", "seed"), [("paged", 1), ("paged-annexed", 2), ("paged-matches", 5), ("paged-starved", 6)]
)
@pytest.mark.parametrize("profile", PROFILES)
def test_a_cache_of_a_few_individuals_changes_no_answer(profile, judge, seed):
    walk(judge, profile, seed)
