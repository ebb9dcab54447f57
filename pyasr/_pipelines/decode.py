"""`pyasr decode`: from speech to words."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Utterance, for_drafting
from pyasr._execution.workers import ClusterLike
from pyasr._guard import Draft, Guard
from pyasr._library.arguments import taken, with_common_arguments
from pyasr._library.inputs import SEED_WHISPER, Reader, Resources
from pyasr._library.model import Model, opened, source_of
from pyasr._library.recognition import DecodeOptions, Result, Wanted
from pyasr._library.recognizer import Recognizer
from pyasr._output import Template
from pyasr._pipelines.archive.archive import Archive
from pyasr._pipelines.outputs import (
    DECODING_FILES,
    Documents,
    Notes,
    RunLog,
    chosen_formats,
    write_choices,
    write_decoding,
)
from pyasr._steps.decode.recognition import Search


@with_common_arguments
def decode(
    corpus: PathLike,
    output: PathLike,
    *,
    model: Model | PathLike = SEED_WHISPER,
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
    template: PathLike | None = None,
    punctuate: bool = False,
    adapt: bool = True,
    self_training: int | None = None,
    speakers: int | None = None,
    nbest: int | None = None,
    lattices: bool = False,
    lattice_beam: float | None = None,
    redo: bool = False,
    weights: PathLike | None = None,
    phone_map: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
    listener: Listening = None,
) -> dict[str, str]:
    """Recognize speech.

    Adds to the output folder: `text`, a CTM, the `formats`, who speaks when, and the index for `search`. Recordings
    that it has already are skipped, unless anything has changed. A draft that has come back keeps its checked phrases,
    except in `text` and the CTM. Returns the text of each of the corpus's ids.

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
        max_active: About how many phones of words the search follows in a frame: beyond that, it narrows the beam.
        template: An ELAN template or file, in whose tiers the ELAN files are written.
        punctuate: Phrases and subtitles get stops, commas and capitals, as in the transcripts that the model was
            ported on. `text` stays plain.
        adapt: Adapt to each speaker in a first pass.
        self_training: Rounds of learning from its own guesses; by default 3 if the language is new to the model.
        speakers: The number of voices in each recording that names none; by default it is estimated.
        nbest: Write so many of the likeliest texts of each utterance to `nbest.tsv`.
        lattices: Write Kaldi's text form of the lattices to `lattices.txt`, with `words.txt`.
        lattice_beam: Write only the paths that are at most so far behind the best; by default, as many as keep the
            lattices well below the size of the audio.
    """
    given = dict(locals())
    options, reader, wanted = DecodeOptions.of(given), Reader.of(given), chosen_formats(formats)
    guard = Guard.of_folder(output, DECODING_FILES, inputs=[corpus, model, lexicon, lm, languages, phone_map, template])
    layout = None if template is None else Template.read(Path(template), encoding)
    recordings = reader.corpus(corpus, need_text=False)
    source = opened(model, recordings.utterances, gaussians_of, weights)
    recognizer = Recognizer._of(source, options, reader)
    phones = recognizer._options.phones
    recordings = replace(recordings, drafts={}) if phones else for_drafting(recordings)  # phones are no new draft
    if template is not None and (phones or "elan" not in (wanted or {"elan"})):
        raise InputError("--template lays out the words of ELAN files: recognize words, and have elan in --formats.")
    if punctuate and (phones or not source._saved.phrasing.punctuates):
        logging.getLogger(__name__).warning(
            "--punctuate does nothing here. It needs words, and a model ported on transcripts with stops or capitals."
        )
    archive = Archive[Result](decode, given, recordings, guard)
    documents = Documents(
        archive.corpus, archive.stems, Path(output), wanted, encoding=encoding, template=layout, redrafts=True
    )
    guard.add_corpus(corpus, recordings, documents.names())
    archive.find_done(documents)
    texts, variants, mapped = archive.texts_done(), list[int](), recognizer._mapped
    details = Wanted.CONFIDENCES | Wanted.INDEX | (Wanted.LATTICES if lattices or nbest else Wanted.TEXT)

    def write(draft: Draft, found: Mapping[Utterance, Result]) -> None:
        write_decoding(draft, documents, list(found.values()), recognizer, punctuate)
        write_choices(draft, mapped, variants)
        if map_to is None:
            RunLog(draft).phone_map(mapped.mapping, mapped.targets[0].lexicon)

    facts = {"lexicon": lexicon, "model": source_of(model), "language": language, "phones": phones}
    with archive.started(taken(Resources, given), source) as speech, archive.adding(write, reader, facts) as add:
        for batch in archive.batches(speech, learns_from_all=recognizer._learns_from_all):
            heard = recognizer._heard(
                speech._with(batch.heard), speakers, is_corpus=True, need_some=False, drafts=archive.corpus.drafts
            )
            for result in recognizer._as_finished(heard, details, batch.wanted):
                texts[result.id] = result.text
                if map_to is not None:
                    variants += (each for _, own in result._pieces for each in own.best.variants.tolist())
                add(result._utterance, result, _notes(result))
    return archive.by_own_names(texts)


def _notes(result: Result) -> Notes:
    without_words = [(result._utterance.recording, each) for each in result._without_words]
    is_usable = len(result._unreadable) < len(result._pieces)
    return Notes(list(result._unreadable), result._unfinished, without_words, usable=is_usable)
