"""What `train` takes from other models: an LDA, a tree, or labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Utterance
from pyasr._features import FrontEnd, check_front_end, choose_front_end, encoder_of, same_front_end
from pyasr._library.inputs import ModelSource, as_model, map_phones
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import CENTRE
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.recognition import adapt_to_transcripts
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.training import TrainOptions
from pyasr._steps.transforms.fmllr import unadapted

USUAL_FRONT_END = "mfcc"


@dataclass(frozen=True)
class BorrowedParts:
    lda: AcousticModel | None
    tree: AcousticModel | None
    labels: AcousticModel | None

    @staticmethod
    def load(*models: ModelSource | None) -> "BorrowedParts":
        return BorrowedParts(*(None if model is None else as_model(model).acoustic for model in models))

    def front_end(self, name: str, weights: PathLike | None, utterances: Sequence[Utterance]) -> FrontEnd:
        """An LDA and labels work only on their own model's frames. A tree works on any."""
        bound = [model.front_end for model in (self.lda, self.labels) if model is not None]
        if not bound:
            return choose_front_end(name, utterances, weights)
        if not same_front_end(bound[0], bound[-1]):
            raise InputError("the models of --lda-from and --labels-from have different front ends: leave one out.")
        if name not in (USUAL_FRONT_END, bound[0].name) and not _is_named(bound[0], name, utterances, weights):
            raise InputError(
                f"--lda-from and --labels-from bring their model's front end, {bound[0].name}: leave out --front-end."
            )
        check_front_end(bound[0], utterances)
        return bound[0]

    def applied(self, speech: Sharded, flat: AcousticModel, options: TrainOptions) -> tuple[Sharded, TrainOptions]:
        if self.lda is not None:
            options = replace(options, projection=self.lda.projection)
        if self.tree is not None:
            tree = _over_units_of(self.tree, flat).tree
            # Phones with one stand-in must part, but a global tree ties phones on purpose.
            options = replace(options, tree=(tree if tree.asks_about(CENTRE) else tree.unshared()).untied()[0])
        if self.labels is not None:
            speech, options = labelled(speech, self.labels, flat), replace(options, fixed_labels=True)
        return speech, options


def _is_named(front_end: FrontEnd, name: str, utterances: Sequence[Utterance], weights: PathLike | None) -> bool:
    """MFCCs have names for their variants, and an encoder may be named with its block, or by its folder."""
    own = encoder_of(front_end)
    may_be = name.startswith(front_end.name) if own is None else ":" in name or "/" in name
    return may_be and same_front_end(own or front_end, choose_front_end(name, utterances, weights))


def labelled(speech: Sharded, other: AcousticModel, model: AcousticModel) -> Sharded:
    """The speech of `model`'s units and languages, as the other model aligns it."""
    labeller = _over_units_of(other.without_network(), model)
    return align(adapt_to_transcripts(speech, labeller), labeller).apply(unadapted)


def _over_units_of(other: AcousticModel, model: AcousticModel) -> AcousticModel:
    return other.for_units(model.units, map_phones(other, model.units, None, None)).for_languages(model.languages)
