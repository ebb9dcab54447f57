import gzip
import itertools
import math
import pickle
import random

import kenlm
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._base.errors import InputError
from pyasr._core.lm import ArpaError, ArpaParser, Ngram
from pyasr._lm import estimate, read_arpa, write_arpa

LN10 = math.log(10)
ARPA = """\\data\\
ngram 1=5
ngram 2=3
ngram 3=1

\\1-grams:
-99\t<s>\t-0.5
-0.7\t</s>
-0.6\tété\t-0.25
-0.8\tb\t-0.125
-0.9\tc

\\2-grams:
-0.2\t<s> été\t-0.1
-0.3\tété b
-0.4\tb </s>

\\3-grams:
-0.05\t<s> été b

\\end\\
"""
SENTENCE = ["été", "b", "c", "été"]
SCORES = [-0.2, -0.05, -0.125 - 0.9, -0.6, -0.25 - 0.7]


def log10_scores(words, ngram, sentence):
    return ngram.scores(np.array([words.index(word) for word in sentence], np.int32)) / LN10


def parse(*pieces):
    parser = ArpaParser()
    for piece in pieces:
        parser.feed(piece)
    return parser.finish()


def read(tmp_path, content, encoding=None):
    path = tmp_path / "lm.arpa"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_arpa(path, encoding)


FORMS = {
    "clean": ARPA,
    "gzip": gzip.compress(ARPA.encode(), mtime=0),
    "bom": "\ufeff" + ARPA,
    "utf-16": ARPA.encode("utf-16"),
    "utf-16 without a mark": ARPA.encode("utf-16-be"),
    "gzipped utf-16": gzip.compress(ARPA.encode("utf-16"), mtime=0),
    "crlf": ARPA.replace("\n", "\r\n"),
    "cr": ARPA.replace("\n", "\r"),
    "no last newline": ARPA.rstrip(),
    "no blank lines": ARPA.replace("\n\n", "\n"),
    "blank lines": ARPA.replace("\n", "\n\n"),
    "spaces": ARPA.replace("\t", "  ").replace("\n", " \n ").replace("=", " = "),
    "no-break spaces": ARPA.replace(" ", "\xa0"),
    "preamble": "Made by a tool.\nThe \\data\\ mark follows\nngram 1=9\n\n" + ARPA + "and more\n",
    "unk": ARPA.replace("1=5", "1=6").replace("-0.9\tc", "-0.9\tc\n-2\t<UNK>\t0"),
    "-inf": ARPA.replace("-99", "-inf"),
    "exponents": ARPA.replace("-0.05", "-5E-02").replace("-0.9\t", "-.09e+1\t"),
    "upper-case marks": ARPA.replace("s>", "S>"),
    "back-off on the longest": ARPA.replace("<s> été b", "<s> été b\t-1"),
    "empty order": ARPA.replace("3=1", "3=1\nngram 4=0"),
    "repeated n-gram": ARPA.replace("2=3", "2=4").replace("b </s>", "b </s>\n-3\t<s> été"),
    "unlisted <s>": ARPA.replace("1=5", "1=4").replace("-99\t<s>\t-0.5\n", ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_read_as_the_clean_file(tmp_path, form):
    model = read(tmp_path, FORMS[form])
    assert log10_scores(model.words, model.ngram, SENTENCE) == pytest.approx(SCORES)


def test_a_no_break_space_inside_a_word_belongs_to_it_as_in_kenlm(tmp_path):
    word = "10\xa0000"
    model, sentence = read(tmp_path, ARPA.replace("\tc", f"\t{word}")), ["été", "b", word, "été"]
    assert log10_scores(model.words, model.ngram, sentence) == pytest.approx(SCORES)
    assert kenlm.Model(str(tmp_path / "lm.arpa")).score(" ".join(sentence)) == pytest.approx(sum(SCORES))


def test_a_code_page_needs_the_flag(tmp_path):
    with pytest.raises(InputError, match=r"lm\.arpa:9: .*--encoding"):
        read(tmp_path, ARPA.encode("cp1252"))
    assert "été" in read(tmp_path, ARPA.encode("cp1252"), "cp1252").words


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not an ARPA"),
        ("some text\n", ":1: .*`pyasr lm`"),
        (ARPA[: ARPA.index("té b")], ":15: the file stops after 1 of its 3 2-grams.*truncated"),
        (ARPA.replace("\\end\\\n", ""), ":20: .*truncated"),
        (ARPA.replace("2=3", "2=4"), ':18: .*write "ngram 2=3"'),
        (ARPA.replace("2=3", "2=x"), ':3: expected "ngram 2=COUNT"'),
        (ARPA.replace("ngram 3=1\n", ""), ":17: the header calls for"),
        (ARPA.replace("-0.3\t", "-0,3\t"), ':15: "-0,3" stands where the log probability'),
        (ARPA.replace("-0.25", "nan"), ':9: "nan" stands where the back-off'),
        (ARPA.replace("-0.3\t", "0.3\t"), ":15: .*above 0"),
        (ARPA.replace("\tété b", "\tété"), ":15: .*has 2"),
        (ARPA.replace("\tété b", "\tété z"), ':15: "z" is not among the 1-grams'),
        (gzip.compress(ARPA.encode(), mtime=0)[:-20], "gzip"),
        (b"mmap lm http\0\1", "KenLM binary"),
    ],
)
def test_damage_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_a_wrong_path_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(InputError):
            read_arpa(path)


def test_every_truncation_is_refused_and_every_cut_is_harmless():
    for cut in range(len(ARPA) - 1):
        assert log10_scores(*parse(ARPA[:cut], ARPA[cut:]), SENTENCE) == pytest.approx(SCORES)
        with pytest.raises(ArpaError):
            parse(ARPA[:cut])


def test_a_model_without_sentence_marks_ends_anywhere():
    words, ngram = parse("\\data\\\nngram 1=2\n\\1-grams:\n-1 a\n-Infinity b\n\\end\\")
    assert log10_scores(words, ngram, "ab") == pytest.approx([-1, -99, 0])


def test_states_hold_only_history_that_matters():
    words, ngram = parse(ARPA)
    summer, b, c = map(words.index, ["été", "b", "c"])
    after_b = ngram.step(0, b)[1]
    assert ngram.states == 5  # nothing, <s>, été, b, <s> été
    assert ngram.step(ngram.start, c)[1] == 0
    assert ngram.step(ngram.step(ngram.start, summer)[1], b)[1] == after_b
    assert ngram.backoff(after_b) == (pytest.approx(-0.125 * LN10), 0)
    assert ngram.successors(after_b)[0].tolist() == [words.index("</s>")]
    assert ngram.successors(after_b)[1] == pytest.approx([ngram.finish(after_b)])


def backed_off(entries, ngram):
    if ngram in entries:
        return entries[ngram][0]
    return entries.get(ngram[:-1], (0, 0))[1] + backed_off(entries, ngram[1:])


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(1, 5), st.floats(0.02, 0.7), st.integers(0, 2**32))
def test_models_with_any_ngrams_missing_follow_the_definition(order, density, seed):
    rng = random.Random(seed)
    entries, header, body = {}, "\\data\\\n", ""
    for length in range(1, order + 1):
        every = itertools.product(["<s>", "</s>", *"abc"], repeat=length)
        kept = [ngram for ngram in every if length == 1 or rng.random() < density]
        rng.shuffle(kept)
        header += f"ngram {length}={len(kept)}\n"
        body += f"\\{length}-grams:\n"
        for ngram in kept:
            entries[ngram] = (-rng.random(), rng.choice([0, rng.uniform(-1, 1)]))
            body += "{1} {0} {2}\n".format(" ".join(ngram), *entries[ngram])
    words, ngram = parse(header, body, "\\end\\")
    for _ in range(10):
        marked = ("<s>", *rng.choices("abc", k=rng.randrange(9)), "</s>")
        expected = [backed_off(entries, marked[:end][-order:]) for end in range(2, len(marked) + 1)]
        assert log10_scores(words, ngram, marked[1:-1]) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("order", [2, 3, 5])
def test_scores_and_perplexity_are_kenlms(tmp_path, order):
    rng = random.Random(order)
    weights = [1 / rank for rank in range(1, 41)]
    sentences = [rng.choices([f"w{i}" for i in range(40)], weights, k=rng.randint(1, 9)) for _ in range(500)]
    path = tmp_path / "lm.arpa"
    write_arpa(estimate(sentences[:400], order), path)
    model, oracle = pickle.loads(pickle.dumps(read_arpa(path))), kenlm.Model(str(path))
    scores = []
    for sentence in sentences[300:]:
        expected = [score for score, _, _ in oracle.full_scores(" ".join(sentence))]
        assert log10_scores(model.words, model.ngram, sentence) == pytest.approx(expected, abs=1e-5)
        scores += expected
    assert model.perplexity(sentences[300:]).value == pytest.approx(10 ** -np.mean(scores), rel=1e-5)


def test_wrong_indices_raise():
    _, ngram = parse(ARPA)
    for call in (ngram.finish, ngram.backoff, ngram.successors, lambda i: ngram.step(0, i), lambda i: ngram.step(i, 0)):
        for index in (-1, 5):
            with pytest.raises(IndexError):
                call(index)
    with pytest.raises(ValueError, match="out of range"):
        ngram.scores(np.array([5], np.int32))
    tables = list(ngram.__getstate__())
    tables[2] = np.arange(ngram.states, dtype=np.int32)
    with pytest.raises(ValueError, match="back off"):
        Ngram.__new__(Ngram).__setstate__(tuple(tables))
