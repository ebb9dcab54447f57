"""`python -m pyasr` is `pyasr`."""

from pyasr._cli import main

if __name__ == "__main__":
    main()
