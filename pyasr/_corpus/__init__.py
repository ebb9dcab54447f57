"""Corpora: who said what, and where the sound is."""

from pyasr._corpus.audio.containers import has_av
from pyasr._corpus.audio.reading import probe_audio, read_samples, read_span
from pyasr._corpus.corpus import Corpus, Perturbation, Skipped, Utterance
from pyasr._corpus.drafts.phrase import Phrase, ReturnedDraft
from pyasr._corpus.kaldi.archives import read_matrix
from pyasr._corpus.languages import Language, read_languages
from pyasr._corpus.reading import (
    for_drafting,
    for_training,
    is_corpus,
    read_corpus,
    reference_corpus,
    running_sentences,
    searched_transcripts,
    too_long_to_train,
    transcribed_sentences,
)
from pyasr._corpus.sources import AudioSource, FeatureSource, Location, NoSoundError, NotFiniteError, UnusableError
