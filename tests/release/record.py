"""Records a release, given a built checkout of it: `PYTHONPATH=CHECKOUT:tests python tests/release/record.py NAME`."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from release import interface, runs, snapshot

if __name__ == "__main__":
    (release,) = sys.argv[1:]
    snapshot.write("interface.txt", interface.python_names() | interface.commands(), release)
    with TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
        runs.write_inputs(folder)
        snapshot.write("outputs.txt", runs.of_commands(folder) | runs.of_functions(folder), release)
        runs.decode_kept_speech(folder, Path(__file__).with_name("decoded") / release)
