"""Finding queries in an index whose letters and chances are set by hand."""

import itertools
from contextlib import suppress

import numpy as np
import pytest

from pyasr import InputError
from pyasr._lattice import queries
from pyasr._lattice.bins import LEVELS, Bins
from pyasr._lattice.concordance import concordance
from pyasr._lattice.confusion_network import NOTHING, ConfusionNetwork
from pyasr._lattice.index import Entry, Index, Place, SaidWord
from pyasr._lattice.index_file import load_index, save_index
from pyasr._lattice.queries import INSIDE, OTHER_LETTER, OTHER_TONE, SLIP, Query, find, letters_for_search
from pyasr._writing import WritingSystem

TONAL = WritingSystem(tones=("\u0301", "\u0300", "1", "2"))


def bins_of(choices, spaces):
    """Each bin's choices are pairs of a symbol and its chance. A bin lasts a second."""
    places, symbols, chances = zip(*((place, *each) for place, own in enumerate(choices) for each in own), strict=True)
    times = np.float32(places)[:, None] + np.float32([0, 1])
    return Bins.of(
        ConfusionNetwork(np.array(places), np.array(symbols), np.float32(chances), times, times[:, 0]), spaces
    )


def index_of(*texts, writing=TONAL):
    letters = sorted({letter for text in texts for letter in letters_for_search(text.replace(" ", ""))})
    entries = []
    for number, text in enumerate(texts):
        words = list(map(letters_for_search, text.split()))
        edges = np.cumsum([0, *map(len, words)]).tolist()
        choices = [[(letters.index(letter), 1)] for word in words for letter in word] or [[(NOTHING, 1)]]
        bins = bins_of(choices, np.isin(np.arange(edges[-1] + 1), edges).astype(float))
        said = [
            SaidWord(*span, word, "Ana") for span, word in zip(itertools.pairwise(edges), text.split(), strict=True)
        ]
        entries.append(Entry(Place(f"u{number}", "talk", 99.0, None, None), bins, said))
    return Index.of(entries, letters, writing)


def best(index, text):
    query = Query.of(text, index.writing)
    hit = find(index, query, 1)[0]
    return *hit[:3], pytest.approx(hit.score ** len(query.letters), rel=0.05)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("wasikuna", (2, 4, 12, 1)),
        ("WASIKUNA!", (2, 4, 12, 1)),
        ("wasi kuna", (2, 4, 12, 1)),
        ("shukwasikuna", (2, 0, 12, 1)),
        ("wasikona", (2, 4, 12, OTHER_LETTER)),
        ("wasikna", (2, 4, 12, SLIP)),
        ("wasixkuna", (2, 4, 12, SLIP)),
        ("wasi", (2, 4, 8, INSIDE)),
        ("wasi*", (2, 4, 8, 1)),
        ("-kuna", (2, 8, 12, 1)),
        ("*siku*", (2, 6, 10, 1)),
        ("siku", (2, 6, 10, INSIDE**2)),
        ("tolo", (0, 0, 4, 1)),
        ("tólò", (0, 0, 4, 1)),
        ("tòlò", (0, 0, 4, OTHER_TONE)),
        ("ma1ni2", (0, 4, 10, 1)),
    ],
)
def test_each_kind_of_difference_counts_as_it_should(query, expected):
    assert best(index_of("tólò ma1ni2", "", "shuk wasikuna pi"), query) == expected


def test_a_query_with_no_tones_passes_over_tones_that_are_digits():
    assert best(index_of("ma1ni2 pa"), "mani*") == (0, 0, 5, 1)


def test_no_hit_runs_from_one_utterance_into_the_next():
    assert find(index_of("shuk wasi", "kuna pi"), Query.of("wasikuna", TONAL), 5)[0].score < 0.1


@pytest.mark.parametrize("seed", range(10))
def test_the_chance_is_the_sum_over_all_texts_that_the_bins_allow(seed, monkeypatch):
    for name in ("SLIP", "OTHER_LETTER"):
        monkeypatch.setattr(queries, name, 0)
    rng = np.random.default_rng(seed)
    chances = -np.sort(-rng.dirichlet([3, 3, 3], 5))
    choices = [list(zip([rng.integers(2), 2, NOTHING], own, strict=True)) for own in chances]
    bins = bins_of(choices, np.ones(6))
    index = Index.of([Entry(Place("u", "r", 9.0, None, None), bins, [])], "abc", TONAL)
    kept, letters = LEVELS[bins.chances].reshape(5, 3), np.array(["", *"abc"])[bins.symbols].reshape(5, 3)
    text = letters[1, 0] + "c" + letters[4, 0]
    totals = np.zeros(6)
    for first, end in itertools.combinations(range(6), 2):
        for path in itertools.product(range(3), repeat=end - first):
            heard = letters[range(first, end), path]
            totals[end] += kept[range(first, end), path].prod() * (heard[0] != "" and "".join(heard) == text)
    (hit,) = find(index, Query.of(text, TONAL), 1)
    assert (hit.end, hit.score**3) == (totals.argmax(), pytest.approx(totals.max(), rel=1e-3))


def test_all_sure_hits_come_unless_a_number_is_named():
    index, query = index_of(*["wasi pi"] * 100, *["wasu"] * 100), Query.of("wasi", TONAL)
    assert [hit.utterance for hit in find(index, query, None)] == list(range(100))
    assert [len(find(index, query, top)) for top in (3, 150)] == [3, 150]
    assert len(find(index, Query.of("wasa", TONAL), None)) == queries.FEWEST_HITS


def test_a_saved_index_gives_the_words_around_a_hit(tmp_path):
    save_index([index_of("pi", "a b c d e shuk wasi kuna f g h i j")], tmp_path / "index")
    (line,) = concordance(*load_index(tmp_path / "index"), "wasikuna", Query.of("wasikuna", TONAL), 1)
    assert list(line.as_dict().values()) == [
        "wasikuna",
        "u1",
        "talk",
        9,
        17,
        1,
        "Ana",
        "c d e shuk",
        "wasi kuna",
        "f g h i",
    ]


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_an_index_that_is_cut_short_is_refused(share, tmp_path):
    save_index([index_of("shuk wasi")], path := tmp_path / "index")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match="damaged: run `pyasr decode`"):
        load_index(path)


def test_no_flipped_bit_gives_another_index(tmp_path):
    save_index([index := index_of("shuk wasi")], path := tmp_path / "index")
    content = path.read_bytes()
    for place in range(len(content)):
        path.write_bytes(content[:place] + bytes([content[place] ^ 1 << place % 8]) + content[place + 1 :])
        with suppress(InputError):
            (read,) = load_index(path)
            assert read.places() == index.places() and best(read, "wasi") == best(index, "wasi")


@pytest.mark.parametrize("seed", range(5))
def test_utterances_can_be_joined_and_taken_out(seed):
    rng = np.random.default_rng(seed)
    texts = [" ".join(rng.choice(["abc", "cab", "bca ba"], rng.integers(1, 4))) for _ in range(6)]
    joined, kept = Index.joined([index_of(*texts[:2]), index_of(*texts[2:])]), rng.random(6) < 0.6
    part = joined.with_places([place if own else None for place, own in zip(joined.places(), kept, strict=True)])
    whole, query = index_of(*itertools.compress(texts, kept)), Query.of("cab", TONAL)
    found, expected = ([line[2:] for line in concordance(each, "", query, 9)] for each in (part, whole))
    assert found == expected and len(part) == kept.sum()


@pytest.mark.parametrize("length", [40, 160, 480])
def test_a_sentence_is_found_though_one_letter_in_seven_differs(length):
    said = "".join(np.random.default_rng(0).choice(list("abcdefgh"), length))
    typed = "".join("z" if place % 7 == 3 else letter for place, letter in enumerate(said))
    index = index_of("abc", f"ba {said} ab")
    (hit,) = find(index, Query.of(typed, TONAL), 1)
    assert hit == (1, 2, 2 + length, pytest.approx(OTHER_LETTER ** (typed.count("z") / length), rel=0.01))


@pytest.mark.parametrize("typed", ["کیلیر", "كيلير", "کیـلـیر", "ﮐﯿﻠﯿﺮ", "کِیلِیر", "كىلىر"])
@pytest.mark.parametrize("letters", [(), ("ک", "ی"), ("ک", "ك", "ی", "ي")])
def test_any_keyboard_finds_an_arabic_word(typed, letters):
    assert best(index_of("دی کیلیر لر", writing=WritingSystem(letters)), typed) == (0, 2, 7, 1)
