"""The acoustic model in the text form of Kaldi's `tree` and `final.mdl`.

Each unit becomes one Kaldi phone for each place in a word. The phone then answers the questions about word boundaries,
and tells where the context is out of reach.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pyasr._base.errors import InputError
from pyasr._model.acoustic import LOOP, NEXT, SKIP, AcousticModel
from pyasr._model.questions import (
    CENTRE,
    LANGUAGE,
    NOISE_ID,
    POSITION,
    SILENCE_ID,
    STATE,
    STATES,
    UNKNOWN,
    WORD_END,
    WORD_START,
    Question,
)
from pyasr._model.tokens import Token
from pyasr._model.tree import LEAF

_ALONE = WORD_START | WORD_END
_PLACES = {"_B": WORD_START, "_E": WORD_END, "_I": 0, "_S": _ALONE}  # in the order of prepare_lang.sh
_OPTIONAL_SILENCE = 1  # the Kaldi phone
_PDF_CLASS = -1  # the key of the HMM state in Kaldi's events


class _Phone(NamedTuple):
    name: str
    unit: int
    position: int


class KaldiModel:
    """For speech in one language, which answers the tree's questions about languages."""

    def __init__(self, model: AcousticModel, language: int) -> None:
        if model.transitions[:, SKIP].any() or not model.transitions[:, [LOOP, NEXT]].all():
            raise InputError("an HMM that skips a state, or cannot stay in one, cannot be exported.")
        for unit in model.units:
            if unit.startswith("#") or unit == "<eps>":
                raise InputError(f'the unit "{unit}" cannot be exported: Kaldi keeps such names for itself.')
        self._model, self._language, self._nodes = model, language, model.tree.nodes.tolist()
        self.context = model.tree.context
        self._phones = [_Phone("<eps>", SILENCE_ID, _ALONE)]  # Kaldi's context beyond an utterance's ends
        for number, unit in enumerate(model.units):
            places = {"": _ALONE} | _PLACES if number <= NOISE_ID else _PLACES
            self._phones += [_Phone(unit + suffix, number, position) for suffix, position in places.items()]
        self._numbers = np.zeros((len(model.units), len(_PLACES)), np.int32)
        for number, phone in enumerate(self._phones):
            self._numbers[phone.unit, phone.position] = number

        reached = {
            (number, state, self._nodes[node][1])
            for number, phone in list(enumerate(self._phones))[1:]
            for state in range(STATES)
            for node in self._walk(phone, state)
            if isinstance(node, int) and self._nodes[node][0] == LEAF
        }
        self._triples = np.array(sorted(reached))  # Kaldi's transition states: phone, HMM state, our distribution
        self.distributions = np.unique(self._triples[:, 2])  # ours, for each pdf

    @property
    def phone_names(self) -> list[str]:
        return [phone.name for phone in self._phones]

    @property
    def gaussians(self) -> int:
        mixtures = self._model.mixtures
        return int(mixtures.by_distribution(mixtures.weights > 0)[self.distributions].sum())

    def transition_ids(self, tokens: np.ndarray, distributions: np.ndarray) -> np.ndarray:
        """One for each frame of an alignment. As in Kaldi's graphs, a state's way out comes before its loops."""
        phones = self._numbers[tokens[:, Token.PHONE], tokens[:, Token.POSITION]]
        phones[tokens[:, Token.WORD] < 0] = _OPTIONAL_SILENCE
        shape = len(self._phones), STATES, len(self._model.transitions)
        said = np.ravel_multi_index((phones[:, None], np.arange(STATES), distributions.reshape(-1, STATES)), shape)
        loops = 1 + 2 * np.searchsorted(np.ravel_multi_index(tuple(self._triples.T), shape), said.ravel())
        durations = tokens[:, Token.DURATIONS].ravel()
        ids = loops.repeat(durations).astype(np.int32)
        ids[durations.cumsum() - durations] += 1
        return ids

    def tree(self) -> Iterator[str]:
        sets = [self._members(question) for question in self._model.tree.questions]
        pdfs = {distribution: pdf for pdf, distribution in enumerate(self.distributions.tolist())}
        yield f"ContextDependency {2 * self.context + 1} {self.context} ToPdf"
        yield f"TE {self.context} {len(self._phones)} ( NULL"
        for phone in self._phones[1:]:
            yield f"TE {_PDF_CLASS} {STATES} ("
            for node in (node for state in range(STATES) for node in self._walk(phone, state)):
                if isinstance(node, str):
                    yield node
                else:
                    question, distribution, _ = self._nodes[node]
                    yield f"CE {pdfs[distribution]}" if question == LEAF else sets[question]
            yield ")"
        yield ") EndContextDependency"

    def topology(self) -> Iterator[str]:
        """Its probabilities serve only a new model: this one has its own for each transition state."""
        yield "<Topology>\n<TopologyEntry>\n<ForPhones>"
        yield " ".join(map(str, range(1, len(self._phones))))
        yield "</ForPhones>"
        for state in range(STATES):
            yield f"<State> {state} <PdfClass> {state} <Transition> {state} 0.75 <Transition> {state + 1} 0.25 </State>"
        yield f"<State> {STATES} </State>\n</TopologyEntry>\n</Topology>"

    def transitions_and_gaussians(self) -> Iterator[str]:
        mixtures, (phones, states, distributions) = self._model.mixtures, self._triples.T
        yield "<TransitionModel>"
        yield from self.topology()
        yield f"<Triples> {len(phones)}"
        pdfs = self.distributions.searchsorted(distributions)
        yield from (f"{phone} {state} {pdf}" for phone, state, pdf in np.column_stack([phones, states, pdfs]).tolist())
        moves = np.log(self._model.transitions[distributions][:, [LOOP, NEXT]])
        yield f"</Triples>\n<LogProbs> {text_matrix([np.append(0, moves)])}\n</LogProbs>\n</TransitionModel>"
        yield f"<DIMENSION> {mixtures.dim} <NUMPDFS> {len(self.distributions)}"
        for distribution in self.distributions:
            own = np.arange(*mixtures.weight_starts[distribution : distribution + 2])
            own = own[mixtures.weights[own] > 0]
            means, variances = (each[mixtures.weight_gaussians[own]] for each in (mixtures.means, mixtures.variances))
            yield f"<DiagGMM>\n<WEIGHTS> {text_matrix([mixtures.weights[own]])}"
            yield f"<MEANS_INVVARS> {text_matrix(means / variances)}"
            yield f"<INV_VARS> {text_matrix(1 / variances)}\n</DiagGMM>"

    def _members(self, question: Question) -> str:
        members = (str(number) for number, phone in enumerate(self._phones) if phone.unit in question.values)
        return f"SE {question.key - CENTRE + self.context} [ {' '.join(members)} ]\n{{"

    def _walk(self, phone: _Phone, state: int) -> Iterator[int | str]:
        """The leaves and the questions that the phone leaves open, yes before no, with a brace after each question."""
        known = {CENTRE: phone.unit, STATE: state, POSITION: phone.position, LANGUAGE: self._language}
        for flag, key in ((WORD_START, CENTRE - 2), (WORD_END, CENTRE + 2)):
            if phone.position & flag:
                known[key] = UNKNOWN
        waiting: list[int | str] = [int(self._model.tree.roots[phone.unit, state])]
        while waiting:
            node = waiting.pop()
            if isinstance(node, str) or self._nodes[node][0] == LEAF:
                yield node
                continue
            number, yes, no = self._nodes[node]
            question = self._model.tree.questions[number]
            if question.key in known:
                waiting.append(yes if known[question.key] in question.values else no)
            elif question.values <= {UNKNOWN}:
                waiting.append(no)
            else:
                yield node
                waiting += ["}", no, yes]


def text_matrix(rows: Iterable[np.ndarray]) -> str:
    """With one row, it is a vector too. Nine digits keep every bit of a float."""
    return "[ " + "\n".join(" ".join(f"{value:.9g}" for value in row.tolist()) for row in rows) + " ]"
