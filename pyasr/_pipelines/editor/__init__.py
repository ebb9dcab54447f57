"""`pyasr edit`: the files of a folder, the work in the background, and the server of the page."""
