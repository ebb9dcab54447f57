"""Making models: pronunciations, stages and the estimate. The entry points are `train_model` and `port_model`."""

from pyasr._library.learning.borrowed_parts import USUAL_FRONT_END, BorrowedParts
from pyasr._library.learning.learnt import Learnt
from pyasr._library.learning.new_units import Mappings, phones_of, selected, tagged_monophones
from pyasr._library.learning.port_inputs import PortInputs, PronouncedText
from pyasr._library.learning.porting import MAPPINGS, NetworkPlan, PortPlan, port_model
from pyasr._library.learning.pronunciations import Pronunciations, table_speller
from pyasr._library.learning.training import TrainPlan, train_model
from pyasr._model.model import ONLY_LANGUAGE
