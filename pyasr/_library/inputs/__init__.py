"""From a call's arguments to checked inputs, all of it before any long work."""

from pyasr._library.inputs.chosen_model import ChosenModel
from pyasr._library.inputs.flags import check_apart, check_choice, check_range, choose_languages, naming_arguments
from pyasr._library.inputs.phone_map import in_units_of, map_phones, stand_in_for, users_choices
from pyasr._library.inputs.reader import Reader, as_tiers
from pyasr._library.inputs.resources import NoAudioError, Resources, by_voice, open_speech, warn_of_weak_adaptation
from pyasr._library.inputs.transcripts import inventory, transcribed, warn_of_changes, warn_of_remarks, words_of
from pyasr._library.inputs.usual_source import usual_source
from pyasr._model.bundled import SEED_MFCC, SEED_W2V_BERT, SEED_WHISPER, ModelSource, as_model, is_bundled
