"""How a corpus is to be read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    need_text: bool
    encoding: str | None
    channel: int | None  # from 1
    allow_commands: bool
    tiers: tuple[str, ...]  # names or patterns; with none, tiers are chosen by their names and content
    is_for_training: bool = False
    checked: tuple[str, ...] = ()  # names or patterns of the files whose phrases all count as checked
    need_audio: bool = True
    is_for_search: bool = False  # what an index has already is not read, and finding nothing is no error
