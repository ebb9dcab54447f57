"""Parting one speaker's prompts, which repeat each other a great deal, into a fair test set and the rest."""

from collections.abc import Iterable, Sequence

from rapidfuzz.distance import Levenshtein

from pyasr.recipes import shuffled
from transcripts import Prompt

FEWEST_WORDS = 3  # of a test prompt; and shorter sentences, such as "press one", may recur inside longer ones
SAME_PROMPT = 0.75  # of the words


def overlap(one: Prompt, other: Prompt) -> bool:
    """Whether the two are nearly the same, or one has a sentence of the other."""
    return (
        Levenshtein.normalized_similarity(one.text.split(), other.text.split()) >= SAME_PROMPT
        or not set(one.sentences).isdisjoint(other.sentences)
        or _quotes(one, other)
        or _quotes(other, one)
    )


def _quotes(prompt: Prompt, source: Prompt) -> bool:
    return any(f" {each} " in f" {prompt.text} " for each in source.sentences if len(each.split()) >= FEWEST_WORDS)


def hold_out(prompts: Sequence[Prompt], minutes: float) -> tuple[list[Prompt], list[Prompt]]:
    """Test prompts, and all those that overlap with none of them."""
    test = sample((prompt for prompt in prompts if len(prompt.text.split()) >= FEWEST_WORDS), minutes, "test")
    return test, [prompt for prompt in prompts if not any(overlap(prompt, held) for held in test)]


def sample(prompts: Iterable[Prompt], minutes: float, seed: str) -> list[Prompt]:
    """Prompts with different texts, drawn alike on every machine. A longer sample holds a shorter one."""
    chosen: dict[str, Prompt] = {}
    for prompt in shuffled(prompts, seed, lambda each: each.name):
        if minutes_of(chosen.values()) >= minutes:
            break
        chosen.setdefault(prompt.text, prompt)
    return list(chosen.values())


def minutes_of(prompts: Iterable[Prompt]) -> float:
    return sum(prompt.seconds for prompt in prompts) / 60
