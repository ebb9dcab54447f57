"""A lattice with the spellings of its words."""

from collections.abc import Sequence
from typing import NamedTuple

from pyasr._lattice.lattice import Lattice


class WordLattice(NamedTuple):
    lattice: Lattice
    words: Sequence[str]
