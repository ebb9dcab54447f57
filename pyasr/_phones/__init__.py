"""Phones: one IPA unit for any spelling, phonetic classes for trees, and the nearest unit that a model has."""

from pyasr._phones.alphabets import ALPHABETS, likely_alphabet, unit_in
from pyasr._phones.classes import CLASS_NAMES, classes_of
from pyasr._phones.mapping import nearest, ranked, read_phone_map, write_phone_map
from pyasr._phones.similarity import distance
from pyasr._phones.tones import tone_of, toned, toneless
from pyasr._phones.units import NOISE, SILENCE, is_ipa, numbered, unit, unnumbered
