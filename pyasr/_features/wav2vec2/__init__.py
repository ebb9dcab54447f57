"""Encoders of the layout of Baevski et al., wav2vec 2.0: HuBERT, XLS-R and MMS too. They need the extra `tune`."""

from pyasr._features.wav2vec2.files import is_folder, is_source
from pyasr._features.wav2vec2.front_end import Wav2Vec2
