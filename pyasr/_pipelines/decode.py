"""`pyasr decode`: from speech to words."""

import logging
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, atomic_folder, check_output
from pyasr._base.text import is_noise
from pyasr._execution.workers import ClusterLike
from pyasr._features import check_front_end
from pyasr._lm import read_arpa, uniform
from pyasr._model.model import Model
from pyasr._model.vocabulary import Vocabulary
from pyasr._output import write_ctm, write_transcripts
from pyasr._pipelines.inputs import Reader, as_model, check_range, inventory, map_phones
from pyasr._pipelines.remarks import Remarks, report_adaptation
from pyasr._pipelines.session import open_speech
from pyasr._pipelines.times import by_recording, interval
from pyasr._steps.recognition import Recognizer, Search, adapt_to_hypotheses, recognize
from pyasr._steps.speech import Item

_log = logging.getLogger(__name__)


def decode(
    corpus: PathLike,
    output: PathLike,
    *,
    model: Model | PathLike,
    lexicon: PathLike | None = None,
    lm: PathLike | None = None,
    language: str | None = None,
    lm_weight: float = Search.lm_weight,
    word_penalty: float = Search.word_penalty,
    beam: float = Search.beam,
    max_active: int = Search.max_active,
    adapt: bool = True,
    phone_map: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
) -> dict[str, str]:
    """Recognize a corpus, write `text` and `words.ctm` into the output folder, and return the text of each id."""
    check_range("--lm-weight", lm_weight, 0.01, 1000)
    check_range("--word-penalty", word_penalty, -1000, 1000)
    check_range("--beam", beam, 0.01, 1e6)
    check_range("--max-active", max_active, 1, 1e9)
    search, folder = Search(lm_weight, word_penalty, beam, max_active), Path(output)
    check_output(folder, folder=True)
    if folder.exists() and Path(corpus).exists() and folder.samefile(corpus):
        raise InputError("this is the corpus, whose `text` would be lost: choose another output folder.", folder)
    reader = Reader(encoding, alphabet, channel, allow_commands)
    saved = as_model(model)
    recordings = reader.corpus(corpus, need_text=False)
    check_front_end(saved._acoustic.front_end, recordings.utterances)
    known, language_id = reader.lexicon_for(saved, lexicon, language)
    words = {key: word for key, word in known.words.items() if word.is_speech and not is_noise(key)}
    if not words:
        raise InputError(
            "the lexicon has only silence and noise: there is no word to recognize.", Path(lexicon) if lexicon else None
        )
    ngram = (uniform(words) if lm is None else read_arpa(Path(lm), encoding)).for_words(list(words))
    if lm is None:
        _log.warning("with no --lm, all words are equally likely. `pyasr lm` makes a language model from text.")
    units = inventory([known])
    mapping = map_phones(saved._acoustic, units, phone_map, encoding)
    acoustic = saved._acoustic.for_units(units, mapping)
    recognizer = Recognizer(acoustic, Vocabulary.of(list(words.values()), units), ngram, language_id)

    items = [Item(utterance, language_id) for utterance in recordings.utterances]
    with open_speech(items, units, acoustic.front_end, jobs, cluster) as (speech, unreadable):
        if adapt:
            speech = adapt_to_hypotheses(speech, recognizer, search)
            report_adaptation(speech)
        hypotheses = recognize(speech, recognizer, search)

    spellings, shift = [word.spelling for word in words.values()], acoustic.front_end.frame_shift
    found = {
        utterance: [interval(utterance, first, end, shift, spellings[word]) for word, _, first, end in best.tolist()]
        for utterance, best in zip(recordings.utterances, hypotheses, strict=True)
    }
    texts = dict(sorted((utterance.id, [word.label for word in said]) for utterance, said in found.items()))
    with atomic_folder(folder) as draft:
        write_ctm(draft / "words.ctm", ((name, word) for name, said in by_recording(found).items() for word in said))
        write_transcripts(draft / "text", texts.items())
    remarks = Remarks(folder)
    remarks.skipped(recordings.skipped + unreadable)
    remarks.phone_map(mapping, known, phone_map)
    return {name: " ".join(text) for name, text in texts.items()}
