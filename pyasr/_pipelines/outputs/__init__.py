"""What commands write, all of it into the draft of a `Guard`."""

from pyasr._pipelines.outputs.alignments import ALIGNMENT_FILES, phones_of, write_alignment
from pyasr._pipelines.outputs.documents import Documents, chosen_formats
from pyasr._pipelines.outputs.hits import HitFiles
from pyasr._pipelines.outputs.models import write_pronunciations, writing_model
from pyasr._pipelines.outputs.run_log import Notes, RunLog
from pyasr._pipelines.outputs.transcripts import DECODING_FILES, write_choices, write_decoding
from pyasr._pipelines.outputs.unit_folder import UnitFolder
