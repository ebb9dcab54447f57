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
