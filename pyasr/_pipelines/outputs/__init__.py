"""What commands write."""

from pyasr._pipelines.outputs.alignments import write_alignment
from pyasr._pipelines.outputs.documents import Documents, chosen_formats
from pyasr._pipelines.outputs.guard import check_outside
from pyasr._pipelines.outputs.models import write_model, write_pronunciations
from pyasr._pipelines.outputs.run_log import RunLog
from pyasr._pipelines.outputs.transcripts import write_decoding
from pyasr._pipelines.outputs.unit_folder import UnitFolder

__all__ = [
    "Documents",
    "RunLog",
    "UnitFolder",
    "check_outside",
    "chosen_formats",
    "write_alignment",
    "write_decoding",
    "write_model",
    "write_pronunciations",
]
