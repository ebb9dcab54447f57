"""Front ends, which turn samples into frames, and the cache that holds the frames."""

from pyasr._features.cache import FeatureBlock, cached_features, feature_key
from pyasr._features.choice import check_front_end, choose_front_end, front_end_from, is_narrow_band
from pyasr._features.deltas import delta_matrix
from pyasr._features.differences import Differences
from pyasr._features.encoder import as_encoder, encoder_of, front_end_arrays, needs_reduction, with_weights
from pyasr._features.frame_store import trim_cache
from pyasr._features.front_end import FrontEnd, Precomputed, same_front_end, score_scale
from pyasr._features.mfcc import Mfcc
from pyasr._features.reduced import Reduced
