"""A lexicon, in the alphabet and encoding that the first byte picks. What is read must survive a model file."""

import json

from pyasr._lexicon import Lexicon, read_lexicon
from pyasr._model.vocabulary import Vocabulary
from pyasr._phones import ALPHABETS

ENCODINGS = (None, None, "cp1251", "shift_jis", "iso2022_kr", "utf-16", "utf-7", "gb18030")


def seeds():
    texts = [
        (0, "cat k æ t\ncat(2) k a t # northern\n# a comment\n<unk> spn\n!SIL sil\nCafé\tk a ˈf e ː\nbare\n"),
        (0, 'a\t0.5\tə\na\t1,0\te ɪ\n"b"\t"1e-2"\t"b iː"\nnew york\t1\tn j u\n'),
        (0, "ma /m a ˥˩/\nba [b a 1]\npa p a 2\nka k͈ a 3\n한국 h a n ɡ u k̚\n中 t͡ʂ ʊ ŋ\nl'eau l o\n"),
        (0, "one 0.99 0.1 1.2 0.9 w ʌ n\ntwo 1 0.2 1.0 1.0 t uː\n"),
        (1, ";;; CMU\nHELLO  HH AH0 L OW1\nHELLO(1)  HH EH0 L OW1\nWORLD  W ER1 L D\n"),
        (2, 'chat S a\nbon b O~\npeu p 2\nthing "T I N\nrr r\\` t_h\n'),
        (3, "Öl 2: l\nwört v 96 t\nlaufen l aU f =n\n"),
    ]
    return [bytes([kind]) + text.encode() for kind, text in texts] + [b"\x08" + "да d a\n".encode("cp1251")]


def run(data, folder):
    encoding, alphabet = divmod(sum(data[:1]), len(ALPHABETS))
    path = folder / "lexicon.txt"
    path.write_bytes(data[1:])
    lexicon = read_lexicon(path, alphabet=list(ALPHABETS)[alphabet], encoding=ENCODINGS[encoding % len(ENCODINGS)])
    try:
        stored = Lexicon.from_json(
            json.loads(json.dumps(lexicon.to_json(), ensure_ascii=False).encode()), lexicon.writing
        )
    except Exception as error:
        raise AssertionError("a model could not keep it") from error
    assert stored == lexicon and lexicon.words
    assert lexicon.spellings().keys() == set(lexicon.units())
    _ = Vocabulary.of(list(lexicon.words.values()), lexicon.units()).core
    assert all(lexicon.tokenize(data[1:].decode(errors="ignore")))
