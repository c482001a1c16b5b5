"""A short seeded run of the fuzzing targets, over splices of their seeds."""

from random import Random

import pytest

from tests.fuzz.parsers import SEEDS, as_bytes


@pytest.mark.parametrize("parse", SEEDS)
def test_spliced_seeds_are_read_or_refused(parse):
    """Any exception but the parser's own refusal fails it, as do the targets' assertions."""
    random, seeds = Random(1), [as_bytes(seed) for seed in SEEDS[parse]]
    for seed in seeds:
        parse(seed)
        for _ in range(15):
            at, other = random.randrange(len(seed)), random.choice(seeds)
            piece = other[random.randrange(len(other)) :][: random.randrange(6)]
            parse(seed[:at] + piece + seed[at + random.randrange(4) :])
