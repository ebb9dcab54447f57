"""What to listen for, and how."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._library.arguments import taken
from pyasr._library.inputs import check_apart, check_choice, check_range
from pyasr._steps.decode.recognition import Search

SCORINGS = ("density", "rank")


@dataclass(frozen=True)
class DecodeOptions:
    """Each is the argument of `decode` that has its name."""

    lexicon: PathLike | None = None
    lm: PathLike | None = None
    vocabulary: str | None = None
    language: str | None = None
    languages: PathLike | None = None
    phones: bool = False
    map_to: str | None = None
    gaussians_of: str | None = None
    phone_map: PathLike | None = None
    scoring: str = "density"
    prior_weight: float = 0.0
    adapt: bool = True
    self_training: int | None = None
    speakers: int | None = None
    nbest: int | None = None
    lattices: bool = False
    lattice_beam: float | None = None
    search: Search = field(default_factory=Search)

    @staticmethod
    def of(arguments: Mapping[str, Any]) -> "DecodeOptions":
        """From a call's `locals()`, and checked."""
        options = taken(DecodeOptions, arguments, search=taken(Search, arguments, lattice_beam=0.0))
        options._check()
        return options

    def _check(self) -> None:
        """Refuse those that are out of range, or cannot go together."""
        check_range("--lm-weight", self.search.lm_weight, 0.01, 1000)
        check_range("--word-penalty", self.search.word_penalty, -1000, 1000)
        check_range("--beam", self.search.beam, 0.01, 1e6)
        check_range("--max-active", self.search.max_active, 1, 1e9)
        check_choice("--scoring", self.scoring, SCORINGS)
        check_range("--prior-weight", self.prior_weight, 0, 5)
        check_range("--self-training", self.self_training, 0, 20)
        check_range("--speakers", self.speakers, 1, 100)
        check_range("--nbest", self.nbest, 1, 10_000)
        check_range("--lattice-beam", self.lattice_beam, 0, 1e6)
        if self.lattice_beam is not None and not self.lattices:
            raise InputError("--lattice-beam prunes what --lattices writes: give that too.")
        if self.self_training:
            others = self._given("languages", "phones", "map_to")
            check_apart(
                "--self-training", "it adapts the model to one language's words", no_adapt=not self.adapt, **others
            )
        if self.languages is not None:
            others = self._given("lexicon", "lm", "language", "phones", "map_to")
            check_apart("--languages", "the file names each language's lexicon and LM", **others)
        if self.phones:
            check_apart("--phones", "all phones are equally likely", **self._given("lm", "prior_weight"))
        if self.vocabulary is not None:
            check_apart("--vocabulary", "it is for the words of one language", **self._given("languages", "phones"))
        if self.map_to is not None:
            others = self._given("phone_map", "gaussians_of")
            check_apart("--map-to", "it chooses the phones and their models", **others)

    @property
    def asks_for_words(self) -> bool:
        sources = self.lexicon, self.lm, self.vocabulary, self.language, self.languages, self.self_training
        return any(each is not None for each in sources)

    def _given(self, *names: str) -> dict[str, object]:
        return {name: getattr(self, name) for name in names}
