"""Rounds of training, and the guard of the flat start."""

from dataclasses import replace

import numpy as np

from pyasr._steps.align.alignment import distrust_long_phones
from pyasr._steps.shards.shard import LONGEST_VISIT
from pyasr._steps.train.estimation import codebook_sizes
from pyasr._steps.train.schedule import ALIGN, FMLLR, SPLIT, UPDATE, Schedule, run_schedule
from pyasr._steps.train.statistics import along_alignment


def test_a_large_codebook_reaches_its_size_in_few_splits(draw):
    drawn = draw([150])
    mixtures = run_schedule(drawn.speech, drawn.model, Schedule("Test", (UPDATE, SPLIT, SPLIT), 300)).mixtures
    assert mixtures.sizes.max() > 2**2
    np.testing.assert_array_equal(mixtures.sizes, codebook_sizes(mixtures, 300))


def test_a_phone_that_swallowed_its_neighbours_teaches_nothing_and_a_long_silence_does(draw):
    drawn = draw([1])
    (shard,) = drawn.speech.gather(lambda shard: shard)
    tokens, frames = shard.aligned.tokens.copy(), len(drawn.states)
    tokens[:, -3:] = 1
    rest = frames - 3 * len(tokens)
    tokens[0, -2], tokens[2, -2] = 1 + rest // 2, 1 + rest - rest // 2
    swallowed = replace(shard, alignment=replace(shard.aligned, tokens=tokens))
    long = tokens[2, -3:].sum()

    repeated = tokens[2, -2] - LONGEST_VISIT
    for frame_shift, kept, unweighted in ((0.39 / long, frames, repeated), (0.5 / long, frames - long, 0)):
        sums = along_alignment(distrust_long_phones(swallowed, frame_shift), drawn.model)
        assert round(float(sums.counts.sum())) + unweighted == sums.moves.sum() == kept
        assert round(float(sums.counts[:3].sum())) == 6 + rest // 2


def test_leaving_an_action_out_keeps_every_update():
    schedule = Schedule("Test", (ALIGN, ALIGN | FMLLR, SPLIT))
    assert schedule.without(ALIGN | SPLIT).rounds == (UPDATE, FMLLR, UPDATE)
