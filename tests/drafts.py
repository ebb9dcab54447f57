"""Changing a draft as a user does, in ELAN or in Praat, through other libraries than pyasr's readers."""

import pympi
from praatio import textgrid


class InElan:
    suffix = ".eaf"

    def __init__(self, path):
        self.path, self.file = path, pympi.Eaf(str(path))

    @property
    def names(self):
        return list(self.file.get_tier_names())

    def tier(self, name):
        return sorted((a / 1000, b / 1000, text) for a, b, text, *_ in self.file.get_annotation_data_for_tier(name))

    def put(self, name, start, end, text):
        if name not in self.names:
            self.file.add_linguistic_type("hers")
            self.file.add_tier(name, "hers")
        self.file.add_annotation(name, round(1000 * start), round(1000 * end), text)

    def delete(self, name, start, end):
        assert self.file.remove_annotation(name, round(500 * (start + end))) == 1

    def rename(self, old, new):
        self.file.tiers = {new if name == old else name: tier for name, tier in self.file.tiers.items()}
        self.file.tiers[new][2]["TIER_ID"] = new

    def save(self):
        self.path.unlink()
        self.file.to_file(str(self.path))


class InPraat:
    suffix = ".TextGrid"

    def __init__(self, path):
        self.path, self.file = path, textgrid.openTextgrid(str(path), False)

    @property
    def names(self):
        return list(self.file.tierNames)

    def tier(self, name):
        return [tuple(each) for each in self.file.getTier(name).entries]

    def put(self, name, start, end, text):
        if name not in self.names:
            self.file.addTier(textgrid.IntervalTier(name, [], 0, self.file.maxTimestamp))
        self.file.getTier(name).insertEntry((start, end, text))

    def delete(self, name, start, end):
        (own,) = (each for each in self.file.getTier(name).entries if each.start < (start + end) / 2 < each.end)
        self.file.getTier(name).deleteEntry(own)

    def rename(self, old, new):
        self.file.renameTier(old, new)

    def save(self):
        self.file.save(str(self.path), "short_textgrid", True)


def retype(file, name, span, text):
    file.delete(name, *span[:2])
    file.put(name, *span[:2], text)


def voice_of(file, phrase):
    return next(name for name in file.names if name.startswith("voice-") and phrase in file.tier(name))
