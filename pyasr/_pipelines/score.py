"""`pyasr score`: compare recognized text with what was said."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import overload

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Corpus, is_corpus, reference_corpus
from pyasr._corpus.kaldi.tables import Row, id_key, read_table
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader
from pyasr._library.model import Model, opened
from pyasr._phones.alphabets import check_alphabet
from pyasr._pipelines.timed_scores import Timed
from pyasr._scoring import PhoneScore, PhoneScorer, Score, score_utterance
from pyasr._writing import WritingSystem

_log = logging.getLogger(__name__)


@overload
def score(
    reference: PathLike,
    hypothesis: PathLike,
    *,
    model: Model | PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    encoding: str | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
) -> Score: ...


@overload
def score(
    reference: PathLike,
    hypothesis: PathLike,
    *,
    phones: bool,
    lexicon: PathLike | None,
    model: Model | PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
) -> Score | PhoneScore: ...


@with_common_arguments
def score(
    reference: PathLike,
    hypothesis: PathLike,
    *,
    phones: bool = False,
    lexicon: PathLike | None = None,
    model: Model | PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
) -> Score | PhoneScore:
    """Count word, character and tone errors, or phone errors and confusions, in all and by speaker.

    What the writing system drops or merges makes no error: as a rule case, punctuation, Unicode form and remarks.

    Args:
        reference: A file of `id words` lines, a folder with one named `text`, or a corpus of any form. An `utt2spk`
            beside it gives the speakers.
        hypothesis: Such a file or folder, as `decode` writes. Where it is cut otherwise than the reference, its
            words and speakers are scored by their times, over the stretches that the reference has.
        phones: The hypothesis holds phones, and the reference's words become phones through the lexicon.
        lexicon: With `phones`, the pronunciations of the reference's words.
        model: Read both by this model's writing system; by default it is inferred from the reference.
    """
    if phones != (lexicon is not None):
        raise InputError("--phones and --lexicon go together: the lexicon turns the reference's words into phones.")
    check_alphabet(alphabet)
    reader, own = Reader.of(locals()), _writing_of(model)
    reference_path, said, speakers, corpus = _read_reference(Path(reference), reader)
    hypothesis_path, heard = _read_transcripts(Path(hypothesis), encoding)
    texts = [row.value for row in said.values()]
    timed = Timed() if phones or corpus is None else Timed.read(corpus, heard.keys(), hypothesis_path.parent)
    said = {key: row for key, row in said.items() if key not in timed.said_ids}
    heard = {key: row for key, row in heard.items() if key not in timed.heard_ids}
    if said.keys().isdisjoint(heard) and not timed.recordings:
        raise InputError(
            f'none of its ids (such as "{next(iter(heard))}") is in {reference_path} (such as "{next(iter(said))}"). '
            "Both must be of the same recordings, and each line must begin with an id and a space.",
            hypothesis_path,
        )
    pairs = [
        (row.id, speakers.get(key), row.value, heard[key].value if key in heard else "")
        for key, row in sorted(said.items())
    ]
    missing, extra = _only_in(said, heard), _only_in(heard, said)
    result: Score | PhoneScore
    if lexicon is None:
        writing = reader.writing(texts, own=own)
        every = [*(score_utterance(*pair, writing) for pair in pairs), *timed.scores(writing)]
        result = Score(tuple(sorted(every, key=lambda each: id_key(each.id))), missing, extra, timed.speaker_error())
        length = result.words.reference
    else:
        scorer = PhoneScorer(reader.lexicon(lexicon, texts, own), alphabet)
        unspelt = _with_unknown_words(scorer, pairs, Path(lexicon))
        scores = tuple(scorer.score(*pair) for pair in pairs if pair[0] not in unspelt)
        result = PhoneScore(scores, missing, extra, tuple(unspelt))
        length = result.phones.reference
        _check_phones(scorer, heard, hypothesis_path)
    if not length:
        raise InputError('there are ids but no words to score. Each line must be "id words".', reference_path)
    for ids, problem in (
        (result.missing, "have no hypothesis and count as deletions"),
        (result.extra, "have no reference and are not scored"),
    ):
        if ids:
            _log.warning('%s: %d utterances, such as "%s", %s.', hypothesis_path, len(ids), ids[0], problem)
    return result


def _writing_of(model: Model | PathLike | None) -> WritingSystem | None:
    if model is None:
        return None
    chosen = opened(model)._chosen(Reader())
    return chosen.own_writing(chosen.language_number(None))


def _with_unknown_words(
    scorer: PhoneScorer, pairs: Sequence[tuple[str, str | None, str, str]], lexicon: Path
) -> dict[str, str]:
    """The utterances whose phones cannot be known, each with a word that the lexicon lacks."""
    found = {name: words[0] for name, _, text, _ in pairs if (words := scorer.unknown_words(text))}
    if found:
        example = next(f'such as "{word}" in "{name}"' for name, word in found.items())
        if len(found) == len(pairs):
            raise InputError(f"every reference has a word that this lexicon lacks, {example}: add them.", lexicon)
        _log.warning(
            "%s: %d utterances have a word that it lacks, %s, and are not scored.", lexicon, len(found), example
        )
    return found


def _check_phones(scorer: PhoneScorer, heard: dict[str, Row], path: Path) -> None:
    symbols = [symbol for row in heard.values() for symbol in row.value.split()]
    strange = [symbol for symbol in symbols if not scorer.is_phone(symbol)]
    if len(strange) > len(symbols) / 2:
        raise InputError(
            f'most of this, such as "{strange[0]}", is not phones. Give the output of `pyasr decode --phones`.', path
        )


def _read_reference(path: Path, reader: Reader) -> tuple[Path, dict[str, Row], dict[str, str], Corpus | None]:
    if not is_corpus(path):
        file, rows = _read_transcripts(path, reader.encoding)
        return file, rows, _read_speakers(file.with_name("utt2spk"), reader.encoding), None
    corpus = reference_corpus(path, reader.encoding, reader.tiers, reader.checked)
    rows = {each.id: Row(each.id, each.text or "", 0) for each in corpus.utterances}
    return path, rows, {each.id: each.speaker for each in corpus.utterances}, corpus


def _read_transcripts(path: Path, encoding: str | None) -> tuple[Path, dict[str, Row]]:
    file = path / "text" if path.is_dir() else path
    rows = read_table(file, encoding, [])
    if not rows:
        raise InputError('this file is empty. It needs a line "id words" for each utterance.', file)
    return file, rows


def _read_speakers(path: Path, encoding: str | None) -> dict[str, str]:
    rows = read_table(path, encoding, [], value_name="a speaker") if path.exists() else {}
    return {key: id_key(row.value) for key, row in rows.items()}


def _only_in(rows: dict[str, Row], others: dict[str, Row]) -> tuple[str, ...]:
    return tuple(rows[key].id for key in sorted(rows.keys() - others.keys()))
