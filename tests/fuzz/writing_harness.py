"""A writing system's file, and after a NUL some text to read by it and by the one that the text itself suggests."""

from pyasr._lexicon import grapheme_lexicon
from pyasr._lexicon.speller import guessing_speller
from pyasr._writing import Tally, WritingSystem, for_texts, infer
from pyasr._writing.file import as_text, from_json, read_writing_system, to_json


def seeds():
    text = "ANA: Ka?a !nam, ta: (0.3) [ka?a ta:] ((laughs)) xxx\nma55 ní³¹ kʰã́ː t͡sʼo one.Two Işık %ignore% word(s)"
    files = [as_text(WritingSystem()), "letters: ? ! : S\ntones: 5 ◌́\ndotless i: yes\ncased words: Di\nremarks: zz"]
    return [f"{file}\0{text}".encode() for file in files]


def run(data, folder):
    file, _, rest = data.partition(b"\0")
    texts = [line for line in rest.decode(errors="ignore").splitlines() if max(map(ord, line), default=0) < 0x370]
    (folder / "writing.txt").write_bytes(file)
    given = read_writing_system(folder / "writing.txt", None)
    assert from_json(to_json(given)) == given
    for system in (for_texts(given, texts), for_texts(infer(texts), texts)):
        Tally.of(texts, system).doubts()
        speller = guessing_speller(system)
        for lexicon in (speller.in_letters(speller.lexicon(texts)), grapheme_lexicon(texts, False, system)):
            assert all(len(lexicon.as_written(text)) == len(lexicon.tokenize(text)) for text in texts)
            assert type(lexicon).from_json(lexicon.to_json(), system) == lexicon
