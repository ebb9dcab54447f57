"""ELAN files. A user's own is changed as XML, so that everything in it is kept, known to us or not."""

from pyasr._output.elan.document import elan_document
from pyasr._output.elan.template import Template
