"""The columns of the tables that the core's aligner and decoder return."""


class Token:
    """A row of an alignment: one phone or pause, as it was said."""

    PHONE = 0
    POSITION = 1  # in the word: WORD_START and WORD_END
    WORD = 2  # its place in the transcript; negative for a pause between words
    VARIANT = 3  # numbered through the whole vocabulary
    DURATIONS = slice(4, None)  # the frames of each state


class HeardEntry:
    """A row of a hypothesis: one word of the grammar, or one piece of a word."""

    WORD = 0
    VARIANT = 1
    FRAMES = slice(2, 4)  # the first and the end
