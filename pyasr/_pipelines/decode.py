"""`pyasr decode`: from speech to words."""

from collections.abc import Sequence
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._execution.workers import ClusterLike
from pyasr._guard import Guard
from pyasr._library.arguments import taken, with_common_arguments
from pyasr._library.inputs import USUAL_MODEL, Reader, Resources
from pyasr._library.model import Model, opened, source_of
from pyasr._library.recognition import DecodeOptions, Wanted
from pyasr._library.recognizer import Recognizer
from pyasr._library.speech import speech_of
from pyasr._pipelines.outputs import DECODING_FILES, Documents, RunLog, chosen_formats, write_decoding
from pyasr._steps.decode.recognition import Search


@with_common_arguments
def decode(
    corpus: PathLike,
    output: PathLike,
    *,
    model: Model | PathLike = USUAL_MODEL,
    lexicon: PathLike | None = None,
    lm: PathLike | None = None,
    vocabulary: str | None = None,
    language: str | None = None,
    languages: PathLike | None = None,
    phones: bool = False,
    map_to: str | None = None,
    gaussians_of: str | None = None,
    scoring: str = "density",
    prior_weight: float = 0.0,
    lm_weight: float = Search.lm_weight,
    word_penalty: float = Search.word_penalty,
    beam: float = Search.beam,
    max_active: int = Search.max_active,
    formats: str | Sequence[str] | None = None,
    adapt: bool = True,
    self_training: int | None = None,
    speakers: int | None = None,
    nbest: int | None = None,
    lattices: bool = False,
    weights: PathLike | None = None,
    phone_map: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
    listener: Listening = None,
) -> dict[str, str]:
    """Recognize speech.

    Writes `text`, a CTM, the `formats`, who speaks when, and the index for `search`. Returns the text of each id.

    Args:
        corpus: Speech, which needs no transcripts: a folder of recordings, a table, a Kaldi data folder or one file.
        output: The folder to write into.
        model: A `Model`, its file, or a bundled name.
        lexicon: A file of pronunciations, in place of those that the model keeps.
        lm: An ARPA language model, in place of the one that the model keeps.
        vocabulary: "open" puts new words together from pieces, and "closed" hears only the lexicon's.
        language: Which language of a multilingual model is spoken.
        languages: A languages.toml: decode in each of its languages, keep the best, and write `utt2lang`.
        phones: Recognize phones, with no language model.
        map_to: Say each word with the phones of these source languages, such as "es,tr" or "all".
        scoring: What scores a leaf: its "density", or its "rank" among all leaves.
        prior_weight: The weight of how common each leaf is in the language.
        lm_weight: The weight of the language model against the acoustics.
        word_penalty: The cost of each word or phone: raise it for fewer insertions.
        beam: How far behind the best a path may fall: wider is slower.
        max_active: The most paths that are kept in a frame.
        adapt: Adapt to each speaker in a first pass.
        self_training: Rounds of learning from its own guesses; by default 3 if the language is new to the model.
        speakers: The number of voices in each recording that names none; by default it is estimated.
        nbest: Write so many of the likeliest texts of each utterance to `nbest.tsv`.
        lattices: Write Kaldi's text form of the lattices to `lattices.txt`, with `words.txt`.
    """
    given = locals()
    options, reader, wanted = DecodeOptions.of(given), Reader.of(given), chosen_formats(formats)
    guard = Guard.of_folder(output, DECODING_FILES, inputs=[corpus, model, lexicon, lm, languages, phone_map])
    recordings = reader.corpus(corpus, need_text=False)
    speech = speech_of(recordings, taken(Resources, given))
    source = opened(model, speech, gaussians_of, weights)
    documents = Documents(recordings, Path(output), wanted, encoding=encoding)
    guard.add_corpus(corpus, recordings, documents.names())
    recognizer = Recognizer._of(source, options, reader)
    details = Wanted.CONFIDENCES | Wanted.INDEX | (Wanted.LATTICES if lattices or nbest else Wanted.TEXT)
    results = recognizer._results(speech, details, speakers)
    with guard.writing() as draft:
        write_decoding(draft, documents, results, recognizer)
        log, mapped, is_phones = RunLog(draft), recognizer._mapped, recognizer._options.phones
        log.run(
            "decode",
            reader,
            corpus=corpus,
            lexicon=lexicon,
            model=source_of(model),
            language=language,
            phones=is_phones,
        )
        log.skipped([*recordings.skipped, *(each for result in results for each in result._unreadable)])
        log.unfinished([name for result in results for name in result._unfinished])
        log.without_words([(result._utterance.recording, each) for result in results for each in result._without_words])
        if map_to is None:
            log.phone_map(mapped.mapping, mapped.targets[0].lexicon)
    return dict(sorted((result.id, result.text) for result in results))
