"""A finished run found again, and the parts of its page. The entry point is `report_page`."""

from pyasr._pipelines.reporting.finished_run import FinishedRun, Record
from pyasr._pipelines.reporting.page import report_page
