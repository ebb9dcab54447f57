"""Learning the user's cuts and punctuation from her aligned phrases."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._base.text import is_noise
from pyasr._corpus import Utterance
from pyasr._lexicon import Lexicon
from pyasr._model.tokens import Token
from pyasr._steps.phrases.learning import Written
from pyasr._steps.phrases.prosody import LONGEST_PAUSE, Spoken, pitch_by_utterance, word_prosody
from pyasr._steps.shards.shard import Shard, Sharded

CLIP_PAUSE = 0.3  # seconds that were probably cut away between two clips


def written_speech(speech: Sharded, lexicon: Lexicon, frame_shift: float) -> list[Written]:
    """Of speech that is aligned: each speaker's phrases in the order of time, without any copies."""
    timed = sorted(
        (each for part in speech.gather(_timed_words, frame_shift) for each in part),
        key=lambda each: (each[0].speaker, each[0].recording, each[0].start),
    )
    return [own for _, run in groupby(timed, lambda each: each[0].speaker) if (own := _joined(list(run), lexicon))]


def _timed_words(shard: Shard, frame_shift: float) -> list[tuple[Utterance, np.ndarray, np.ndarray]]:
    def rows() -> Iterator[tuple[Utterance, np.ndarray, np.ndarray]]:
        for each, tokens, pitch in zip(
            shard.utterances, shard.tokens_by_utterance(), pitch_by_utterance(shard), strict=True
        ):
            if each.perturbation is None and (spoken := tokens[:, Token.WORD] >= 0).any():
                edges = starts_of(tokens[:, Token.DURATIONS].sum(axis=1))
                phones, words = np.column_stack([edges[:-1], edges[1:]])[spoken], tokens[spoken, Token.WORD]
                firsts = np.flatnonzero(np.diff(words, prepend=-1))
                spans = np.column_stack([phones[firsts, 0], phones[np.append(firsts[1:], len(words)) - 1, 1]])
                yield each, each.start + frame_shift * spans, word_prosody(spans, phones, pitch)

    return list(rows())


def _joined(timed: Sequence[tuple[Utterance, np.ndarray, np.ndarray]], lexicon: Lexicon) -> Written | None:
    keys, forms, ends, is_heard, times, prosody = list[str](), list[str](), list[bool](), list[bool](), [], []
    before, shift, last_end = None, 0.0, 0.0
    for utterance, own_times, own_prosody in timed:
        own_keys, written = lexicon.tokenize(utterance.text or ""), lexicon.as_written(utterance.text or "")
        if len(own_keys) != len(own_times) or not (said := [n for n, key in enumerate(own_keys) if not is_noise(key)]):
            continue
        gap = utterance.start - before.end if before and before.recording == utterance.recording else np.inf
        follows = -0.1 < gap < LONGEST_PAUSE
        shift = shift if follows else last_end + CLIP_PAUSE - utterance.start
        is_heard[-1:] = [follows] * bool(is_heard)
        keys += (own_keys[place] for place in said)
        forms += (written[place].text for place in said)
        times.append(own_times[said] + shift)
        prosody.append(own_prosody[said])
        ends += [*[False] * (len(said) - 1), True]
        is_heard += [*[True] * (len(said) - 1), False]
        before, last_end = utterance, utterance.end + shift
    if not keys:
        return None
    return Written(Spoken(keys, np.vstack(times), np.vstack(prosody)), forms, np.array(ends), np.array(is_heard))
