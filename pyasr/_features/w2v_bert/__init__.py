"""The first blocks of w2v-BERT 2.0 (Seamless Communication et al., Seamless: multilingual expressive and streaming
speech translation)."""

from pyasr._features.w2v_bert.blocks import BLOCKS, REPOSITORY
from pyasr._features.w2v_bert.front_end import USUAL_BLOCK, W2vBert
