"""Random walks at length: `python -m tests.walks.walk --profile shoiq --seeds 0:2000`."""

from functools import partial

from .campaign import campaign, command_line
from .fragments import FragmentsJudge
from .generate import random_case, tiny_case
from .models import model_judge
from .paged import PagedAnnexedJudge, PagedJudge, PagedMatchesJudge, PagedStarvedJudge
from .replay import FreshKnowledgeBase
from .variations import AnnexedJudge, MatchesJudge, StarvedJudge

JUDGES = {
    "fresh": (random_case, FreshKnowledgeBase),
    "matches": (random_case, MatchesJudge),
    "starved": (random_case, StarvedJudge),
    "annexed": (random_case, AnnexedJudge),
    "fragments": (random_case, FragmentsJudge),
    "paged": (random_case, PagedJudge),
    "paged-annexed": (random_case, PagedAnnexedJudge),
    "paged-matches": (random_case, PagedMatchesJudge),
    "paged-starved": (random_case, PagedStarvedJudge),
    "models": (partial(tiny_case, closed=False), model_judge),
    "closed": (partial(tiny_case, closed=True), model_judge),
}


def main():
    parser = command_line(__doc__)
    parser.add_argument(
        "--judge",
        choices=JUDGES,
        default="fresh",
        help="a fresh knowledge base (the default), also with publication matches, a starved budget, annexes or a tiny "
        "cache; a whole knowledge base, for fragments; or the model finder on tiny cases with an open or closed domain",
    )
    options = parser.parse_args()
    return campaign(options, *JUDGES[options.judge], {"the model finder": model_judge})


if __name__ == "__main__":
    raise SystemExit(main())
