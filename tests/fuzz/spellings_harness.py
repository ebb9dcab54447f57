"""Orthography tables, lexicons with headings or signs, and LIFT. The first byte picks the reader."""

from pyasr._lexicon.entries import read_entries
from pyasr._lexicon.orthography_table import read_rows

LIFT = """<?xml version="1.0" encoding="UTF-8"?><lift version="0.13"><entry id="a"><lexical-unit>
<form lang="x"><text>cha</text></form><form lang="x-fonipa"><text>ˈt͡ʃʰaː˥˩.ᵐba</text></form></lexical-unit>
<citation><form lang="x"><text>ch<span>a</span>na</text></form></citation><trait name="morph-type" value="stem"/>
<pronunciation><form lang="x"><text>[tʃana], /ʃana/</text></form></pronunciation>
<variant><form lang="x"><text>sha</text></form></variant></entry><entry dateDeleted="1"/></lift>"""
KINDS = [
    ("table.txt", [
        "A a\ta\tama\nCh ch\ttʃ\tcha\nc,k\tk\n#\tǂ\n# note\no\to ~ ɔ\n,\tʔ\n",
        "Grapheme\tIPA\tNote\n^\tNULL\n$\tNULL\nw\tu/w\tx\nab\ta + b\n",
        "A a a ama\nB b b ba\n<c> → /k/ (as in cat)\n",
        'a,a,ama\n",",ʔ\n"""",ʕ\nx,k s,taxi\n',
    ]),
    ("lexicon.txt", [
        "#ka\tǂ k a\n//a ǁ a # x\n# note\n;; note\n|a ǀ a\n#cat k a t\n",
        'Title\nGloss,Word,Probability,IPA\n"a, b",ka,0.5,k a\n,,,a\n',
        "No\tHeadword\tPronunciation\n\tka\tk a\n",
    ]),
    ("lexicon.lift", [LIFT]),
]  # fmt: skip


def seeds():
    return [bytes([kind]) + seed.encode() for kind, (_, own) in enumerate(KINDS) for seed in own]


def run(data, folder):
    path = folder / KINDS[sum(data[:1]) % len(KINDS)][0]
    path.write_bytes(data[1:])
    entries = read_rows(path, None) if path.stem == "table" else read_entries(path, None, digit_phones=False)
    for entry in entries:
        assert entry.line > 0 and all(symbol.split() == [symbol] for symbol in entry.symbols)
        assert path.stem == "table" or (entry.spelling and entry.symbols)
