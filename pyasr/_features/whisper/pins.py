"""The revisions of Whisper's weights on the hub that pyasr was tried with. Other sizes come from the main branch."""

from typing import NamedTuple


class Pin(NamedTuple):
    revision: str
    hashes: str  # up to each block in turn: how the hash that a model records begins


PINS = {
    "whisper-base": Pin(
        "e37978b90ca9030d5170a5c07aadb050351a65bb",
        ("2307f6a967f67f1d 4669b530c0fa26eb c1b6f6deb0fa3c9e ce72ea461ff22bdc fe2284c290d28181 2be2bea28d56f339"),
    ),
    "whisper-tiny": Pin(
        "169d4a4341b33bc18d8881c4b69c2e104e1cc0af",
        ("c4410d1a5b300496 36a4194d3840990e d963321adc6e2586 aa546a910cab8f16"),
    ),
    "whisper-small": Pin(
        "973afd24965f72e36ca33b3055d56a652f456b4d",
        (
            "89ecc08232d6c0a4 3c98c8af564905d9 6bd710ffbc0bd47b f0bb776389b3541d 052d76d5d3b88870 35df0f9ee44af243 "
            "48918ea98a79c328 3ba2653847f0b3fc 64b48f2493ab6a50 cc391a2687892b6f 3757bc77078daac4 76634f63552c6710"
        ),
    ),
}
