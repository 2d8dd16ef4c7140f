"""Finds an illuminant and observer in a heading or a cell."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from colorimetry.illuminants import find_illuminant

_OBSERVER = re.compile(
    r"(?<![a-z\d.])(10|0?2)\s*(?:°|o\b|deg(?:rees?)?|grad|度)|(?<=[/_,\s(-])(10|0?2)(?![\d.])"
    r"|^(10|0?2)(?![\d.])|(1964|1931)",
    re.IGNORECASE,
)
# Unknown lights are found too, so that Lab under F5 is refused and not taken for bare Lab.
_ILLUMINANT = re.compile(
    r"(?<![a-z\d])(D[ _-]?[5-9]\d|FL?\d\d?|TL[ _-]?8\d\d?|CWF|U3[05]|LED-?B\d|Horizon)(?!\d)",
    re.IGNORECASE,
)
# A and C are also names of coordinates, so they count only where nothing else is meant.
_LETTER = re.compile(r"(?<![a-z\d*])([ac])(?![a-z*])", re.IGNORECASE)

_LABELLED = re.compile(
    r"(?:ill\w{0,7}\W{1,3}obs\w*|il+uminante?|illumination(?=\s*=)|light.?source|lichtart|光源)"
    r"\W+(\w{1,8}(?:[ /,]+\d+\W?)?)"
    r"|\b(\w{1,4}\s*/\s*(?:10|2)\s*(?:°|deg)|D\d\d\s*[/,]\s*(?:10|2)\b)",
    re.IGNORECASE,
)


@lru_cache(maxsize=1024)
def split_light(text: str, *, letters: bool = True) -> tuple[str, int, str]:
    """The illuminant (or ""), the observer (or 0), and the rest of the text."""
    rest = unicodedata.normalize("NFKC", text).strip()
    illuminant, observer = "", 0
    if match := _ILLUMINANT.search(rest) or (letters and _LETTER.search(rest)):
        illuminant = find_illuminant(match[1]) or match[1]
        rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    if match := _OBSERVER.search(rest):
        observer = 10 if match[match.lastindex or 0] in {"10", "1964"} else 2
        rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    return illuminant, observer, rest


def stated_light(illuminant_text: str, observer_text: str = "") -> tuple[str, int]:
    """From fields meant for the light: what is not recognised is kept, to be refused by name."""
    illuminant, observer, rest = split_light(illuminant_text)
    unknown = rest.strip(" /,()")
    if observer_text.strip():
        observer = split_light(observer_text.strip().removesuffix(".0"))[1] or -1
    return illuminant or unknown, observer


def light_in_notes(notes: Sequence[str]) -> tuple[str, int]:
    """Only a light that is labelled, paired or alone counts: “D65” in a title may be anything."""
    illuminants, observers = set(), set()
    for note in (each[:2000] for each in notes):
        for match in _LABELLED.finditer(note):
            illuminant, observer, _rest = split_light(match[1] or match[2])
            illuminants.add(illuminant)
            observers.add(observer if illuminant else 0)
        if is_light(note):
            illuminants.add(split_light(note)[0])
            observers.add(split_light(note)[1])
        if found := re.search(
            r"(?i)(?:observer(?:[ _]?angle)?|observador|observateur|beobachter|观察者|視野)"
            r"\W+(.{1,16})",
            note,
        ):
            observers.add(split_light(found[1])[1])
    illuminants.discard("")
    observers.discard(0)
    return (
        illuminants.pop() if len(illuminants) == 1 else "",
        observers.pop() if len(observers) == 1 else 0,
    )


def is_light(text: str, *, is_expected: bool = False) -> bool:
    """Whether that is all it says. A, C and F2 name samples too, so they must be expected."""
    if len(text) > 24:
        return False
    illuminant, observer, rest = split_light(text)
    is_plain = is_expected or observer or not re.fullmatch(r"(?i)[ac]|f\d+", text.strip())
    return bool(is_plain and find_illuminant(illuminant)) and not rest.strip(" /,()[]-_°")
