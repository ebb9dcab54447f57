"""Training a model's network in phases. Each is a stage, so that an interrupted run goes on after the last."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace

from pyasr._features import FrontEnd, encoder_of, with_weights
from pyasr._features.encoder import as_encoder
from pyasr._library.inputs import Resources
from pyasr._library.learning.stages import Stages
from pyasr._model.acoustic import AcousticModel
from pyasr._model.network import Mixing, Network
from pyasr._steps.align.alignment import align
from pyasr._steps.network.descent import RateSchedule
from pyasr._steps.network.examples import Example, collect_examples
from pyasr._steps.network.start import untrained
from pyasr._steps.network.training import train_network, usual_frames
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.streams import centre_of, with_streams
from pyasr._steps.transforms.fmllr import adapt_speakers

TUNED_SHARE = 1.8  # times the frames of a network's training, for the encoder's
TUNED_MIXING = Mixing(0.7, 12.0, 4.5)  # it hears better, and the language model should count for less
FAVOUR = 2  # times that a favoured utterance is heard in an epoch
TRANSCRIBED_SHARE = 0.4  # of the frames in a phase with guesses, at least


@dataclass(frozen=True)
class Phase:
    name: str
    share: float = 1.0  # of a whole training's frames
    schedule: RateSchedule = field(default_factory=RateSchedule)
    tunes: bool = False  # the encoder learns too
    left_out: Set[str] = frozenset()  # ids
    favoured: Set[str] = frozenset()


class NetworkTrainer:
    def __init__(
        self,
        stages: Stages,
        speech: Sharded,
        gaussians: AcousticModel,
        encoder: FrontEnd | None,
        resources: Resources,
        *,
        fixed_labels: bool = False,
        share: float = 1.0,
    ) -> None:
        """The Gaussians align the transcribed `speech`, unless it has `fixed_labels`.

        `share` multiplies that of each phase in which the network learns alone.
        """
        self._share = share
        self._stages, self._gaussians, self._resources, self._phases = stages, gaussians, resources, 0
        self._encoder = encoder and with_weights(encoder, resources.weights)
        self._hears_pitch = bool(gaussians.front_end.rate)
        speech = adapt_speakers(speech if fixed_labels else align(speech, gaussians), gaussians)
        self.speech = self._heard(speech if fixed_labels else align(speech, gaussians))
        self._centre = centre_of(self.speech)
        self._examples = collect_examples(self.speech, gaussians, self._centre)

    def untrained(self, source: Network | None) -> Network:
        """It takes what it can from the `source`, which is over the same units."""
        new = untrained(self._gaussians.units, self._encoder, self._hears_pitch, self._centre, self._examples, source)
        shared = encoder_of(self._gaussians.front_end)
        mixing = shared and as_encoder(shared).mixing
        return replace(new, mixing=Mixing(*mixing)) if mixing else new

    def train(self, network: Network, phase: Phase, guessed: Sharded | None = None) -> Network:
        """`guessed` is further speech, aligned to guesses."""
        self._phases += 1
        model = self._stages.run(
            phase.name,
            self._stage,
            self.speech,
            replace(self._gaussians, network=network),
            phase,
            guessed,
            self._phases,
        )
        assert model.network is not None
        return model.network

    def _heard(self, speech: Sharded) -> Sharded:
        return with_streams(
            speech, self._gaussians.front_end, self._encoder, self._hears_pitch, self._resources.feature_cache
        )

    def _stage(
        self, speech: Sharded, model: AcousticModel, phase: Phase, guessed: Sharded | None, seed: int
    ) -> AcousticModel:
        assert model.network is not None
        examples = [each for each in self._examples if each.utterance.id not in phase.left_out] or list(self._examples)
        examples += (FAVOUR - 1) * [each for each in examples if each.utterance.id in phase.favoured]
        if guessed is not None:
            guesses = collect_examples(self._heard(guessed), model, self._centre)
            times = round(TRANSCRIBED_SHARE / (1 - TRANSCRIBED_SHARE) * _frames(guesses) / _frames(examples))
            examples = max(times, 1) * examples + guesses
        frames, jobs = phase.share * usual_frames(self._examples), speech.workers.jobs
        if not phase.tunes:
            frames *= self._share
            return replace(model, network=train_network(model.network, examples, frames, phase.schedule, seed, jobs))
        from pyasr._steps.network.tuning import tune_network  # it imports PyTorch

        assert model.network.encoder is not None
        encoder = with_weights(model.network.encoder, self._resources.weights)
        network = replace(model.network, encoder=encoder, mixing=TUNED_MIXING)
        arguments = TUNED_SHARE * frames, phase.schedule, seed, jobs, self._centre, model.front_end.frame_shift
        return replace(model, network=tune_network(network, examples, *arguments))


def _frames(examples: Sequence[Example]) -> int:
    return sum(len(each.inputs) for each in examples)
