"""`pyasr.Tree`: a model's polyphone decision tree, to prune and to grow."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.progress import Listening, as_one_step
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import check_choice, check_range
from pyasr._library.question import Question, named, numbered
from pyasr._library.statistics import TreeStatistics
from pyasr._model import questions as asking
from pyasr._model import tree as nodes
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.port.pruning import TextCounts, prune
from pyasr._steps.train.growing import CRITERIA, Growth, grow
from pyasr._steps.train.polyphones import Polyphones


class Leaf(NamedTuple):
    states: tuple[tuple[str, int], ...]  # the phones' states whose root is above it
    answers: tuple[tuple[Question, bool], ...]  # on the way from that root
    source: int  # the model's leaf whose Gaussians it has, or will start from


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Tree:
    """From `Model.tree`. Its methods give new trees, which `Model.with_tree` takes."""

    _tree: nodes.Tree
    _model: AcousticModel  # whose distributions its leaves name
    _space: str  # as that Model has them
    _layout: str
    _statistics: TreeStatistics | None = None  # that it was last grown on

    @cached_property
    def leaves(self) -> tuple[Leaf, ...]:
        """In the order of the columns of `Model.log_likelihoods`, once a model has this tree."""
        tree, questions = self._tree, self.questions
        states: dict[int, tuple[tuple[str, int], ...]] = {}
        for number, root in enumerate(tree.roots.ravel().tolist()):
            unit, state = divmod(number, asking.STATES)
            states[root] = (*states.get(root, ()), (self._model.units[unit], state))
        above, leaves = {root: Leaf(own, (), 0) for root, own in states.items()}, []
        for node, (question, yes, no) in enumerate(tree.nodes.tolist()):
            here = above.get(node, Leaf((), (), 0))
            if question == nodes.LEAF:
                leaves.append(here._replace(source=yes))
            else:
                for child in (yes, no):
                    above[child] = here._replace(answers=(*here.answers, (questions[question], child == yes)))
        return tuple(leaves)

    @property
    def questions(self) -> tuple[Question, ...]:
        """Those that it asks."""
        return tuple(named(each, self._model) for each in self._tree.questions)

    def usual_questions(self, context: int = 1) -> list[Question]:
        """Those that `grown` tries unless it is given others: phonetic classes, single phones, word edges and tones.

        Args:
            context: How many phones on each side they ask about: 1 or 2.
        """
        check_choice("`context`", context, (1, 2))
        return [named(each, self._model) for each in self._usual_questions(context)]

    def with_questions(self, questions: Iterable[Question]) -> "Tree":
        """The same nodes, asking other questions.

        Args:
            questions: One in place of each of `questions`.
        """
        own = tuple(numbered(each, self._model) for each in questions)
        if len(own) != len(self._tree.questions):
            raise InputError(f"the tree asks {len(self._tree.questions)} questions, and {len(own)} were given.")
        return replace(self, _tree=replace(self._tree, questions=own))

    def pruned(self, statistics: TreeStatistics, *, min_count: float) -> "Tree":
        """Without the rarest leaves. Each hands its polyphones to its sibling's branch.

        Args:
            statistics: Of the speech that the tree is for.
            min_count: The frames that a leaf needs to stay.
        """
        check_range("`min_count`", min_count, 0, 1e12)
        seen = self._polyphones(statistics, self._tree.context)
        return replace(self, _tree=prune(self._tree, TextCounts(seen.events, seen.counts), min_count))

    @with_common_arguments
    def grown(
        self,
        statistics: TreeStatistics,
        *,
        splits: int | None = None,
        min_count: float = 10,
        min_gain: float = 0,
        criterion: str = "likelihood",
        questions: Iterable[Question] | None = None,
        listener: Listening = None,
    ) -> "Tree":
        """With its leaves split further, the best split first, until no split meets all three limits.

        Args:
            statistics: Of the speech that the tree is for.
            splits: The most splits to make.
            min_count: The frames that each side of a split needs.
            min_gain: What a split must gain, summed over its frames, in natural logarithms.
            criterion: "likelihood" under one Gaussian, or "entropy" of the weights of the phone state's Gaussians.
            questions: Those to try; by default `usual_questions`, as wide as the statistics.
        """
        check_choice("`criterion`", criterion, CRITERIA)
        for name, value in {"splits": splits, "min_count": min_count, "min_gain": min_gain}.items():
            check_range(f"`{name}`", value, 0, 1e12)
        asked = [numbered(each, self._model) for each in questions or ()]
        widths = (abs(each.key - asking.CENTRE) for each in asked if each.about_phones)
        seen = self._polyphones(statistics, max([self._tree.context, *widths]))
        asked = self._usual_questions(statistics._context) if questions is None else asked
        most = len(seen.events) if splits is None else int(splits)
        growth = Growth(most, min_count, criterion, statistics._jobs, min_gain)
        with as_one_step("growing"):
            return replace(self, _tree=grow(self._tree, seen, asked, growth), _statistics=statistics)

    def __repr__(self) -> str:
        tree = self._tree
        return f"<Tree: {len(tree.leaves):,} leaves, {len(tree.questions):,} questions, context {tree.context}>"

    def _usual_questions(self, context: int) -> list[asking.Question]:
        return asking.context_questions(self._model.units, context, singleton=self._model.spelling != "phones")

    def _polyphones(self, statistics: TreeStatistics, context: int) -> Polyphones:
        if not isinstance(statistics, TreeStatistics):
            raise InputError(f"a tree takes the result of `Model.tree_statistics`, not {type(statistics).__name__}.")
        if statistics._space != self._space:
            raise InputError(
                "these statistics are of another model, with other phones or features. "
                "Collect them with the model that the tree is from."
            )
        if statistics._context < context:
            raise InputError(f"the questions need more context: collect the statistics with context={context}.")
        return statistics._polyphones
