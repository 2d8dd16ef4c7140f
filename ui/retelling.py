"""Says in the reader's language what Shadebook once wrote in English.

A worker has no reader, and what it stores must not depend on one. So its sentences are matched
back to the messages that they were made from. What matches none stays in English.
"""

import re
import struct
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import rest_framework
from django.conf import settings
from django.utils.translation import get_language, gettext, ngettext

from colorimetry.i18n import PLACEHOLDER, localised
from colorimetry.wording.advice import cures
from ui.languages import ENGLISH, in_english

_LONGEST = 2000
_DEPTH = re.compile(r"\d+ % (fuller|thinner)")
_GIVEN_NAMES = {"Own production", "Our tolerance", "Line"}
_ADVICE = re.compile(r"From (?P<option>.+): (?P<advice>[^:]+)\.")
# The API's framework writes its placeholders in braces.
_SLOT = re.compile(rf"{PLACEHOLDER.pattern}|\{{(?P<braced>\w+)\}}")
_NUMBER = r"[-+]?\d[\d.e+-]*"
_BREAK = re.compile(r"(?<=[.?!:;,]) +|\n")
# These hold what people typed, even if that happens to be one of Shadebook's own words.
_TYPED = {"name", "names", "lot", "standard", "text", "sheet", "tile", "material", "order", "input"}
# A message with fewer letters of its own, such as “%(low)s to %(high)s”, would match too much.
_FEW_LETTERS, _SHORT_TEXT = 8, 40


class _Message(NamedTuple):
    singular: str
    plural: str
    # One that picks this form.
    number: int
    pattern: re.Pattern[str]
    slots: list[re.Match[str]]
    longest_part: str
    letters: int


class _Telling(NamedTuple):
    # How many of the English letters it accounts for.
    letters: int
    text: str


def retold(text: str) -> str:
    language = get_language()
    return text if language == ENGLISH or len(text) > _LONGEST else _tell(text, language).text


def reason_retold(text: str) -> str:
    """A person's own words stay as they are. Where they gave none, Shadebook wrote a sentence."""
    if get_language() == ENGLISH or " " not in text:
        return text
    if suggested := _ADVICE.fullmatch(text):
        with in_english():
            english = cures().values()
        known = dict(zip(english, cures().values(), strict=True))
        parts = suggested["advice"].split(", ")
        if all(each in known or _DEPTH.fullmatch(each) for each in parts):
            advice = ", ".join(known.get(each) or retold(each) for each in parts)
            said = gettext("From %(option)s: %(advice)s.")
            return said % {"option": suggested["option"], "advice": advice}
    return gettext(text) if text in _catalogue()[0] else text


def name_retold(name: str) -> str:
    """A name that Shadebook gave, and that nobody has changed since."""
    return gettext(name) if name in _GIVEN_NAMES else name


def _originals(catalogue: Path) -> Iterator[list[str]]:
    """Each message's singular and any plural. Python's reader of .mo files drops the plurals."""
    data = catalogue.read_bytes()
    count, table = struct.unpack_from("<2I", data, 8)
    for length, start in struct.iter_unpack("<2I", data[table : table + 8 * count]):
        if length and "\x04" not in (text := data[start : start + length].decode()):
            yield text.split("\x00")


@cache
def _catalogue() -> tuple[set[str], list[_Message]]:
    plain, with_slots = set(), []
    for folder in (Path(settings.LOCALE_PATHS[0]), Path(rest_framework.__path__[0]) / "locale"):
        # Any complete catalogue has all the originals.
        for forms in _originals(folder / "tr/LC_MESSAGES/django.mo"):
            for count, form in enumerate(forms, 1):
                if len(forms) > 1 or _SLOT.search(form):
                    with_slots.append(_message(forms, count))
                else:
                    plain.add(form)
    return plain, with_slots


def _message(forms: list[str], count: int) -> _Message:
    form, pattern, parts, slots, end = forms[count - 1], "", [], [], 0
    for slot in _SLOT.finditer(form):
        parts.append(form[end : slot.start()])
        pattern, end = pattern + re.escape(parts[-1]), slot.end()
        if slot["form"] == "%":
            pattern += "%"
        else:
            pattern += f"({_NUMBER})" if _is_number(slot) else "(.*?)"
            slots.append(slot)
    parts.append(form[end:])
    whole = re.compile(pattern + re.escape(parts[-1]), re.DOTALL)
    plural = forms[1] if len(forms) > 1 else ""
    return _Message(forms[0], plural, count, whole, slots, max(parts, key=len), _letters(*parts))


def _letters(*parts: str) -> int:
    return sum(map(str.isalpha, "".join(parts)))


def _is_number(slot: re.Match[str]) -> bool:
    return (slot["form"] or "s")[-1] != "s"


@lru_cache(maxsize=8192)
def _tell(text: str, language: str) -> _Telling:
    """As one message or as several in a row, whichever accounts for more of it."""
    if text in _catalogue()[0]:
        return _Telling(_letters(text), gettext(text))
    best = _as_one(text, language)
    for gap in _BREAK.finditer(text):
        if text.count("“", 0, gap.start()) > text.count("”", 0, gap.start()):
            continue
        rest, head = _tell(text[gap.end() :], language), text[: gap.start()]
        first = _as_one(head, language)
        if not first.letters and head[-1:] in ":;,.":
            bare = _as_one(head[:-1], language) if " " in head else first._replace(text=head[:-1])
            first = bare._replace(text=bare.text + _marks(language).get(head[-1], head[-1]))
        if first.letters + rest.letters > best.letters:
            # A full-width mark has its space built in.
            space = gap[0].strip(" ") if first.text[-1:] in _marks(language).values() else gap[0]
            best = _Telling(first.letters + rest.letters, first.text + space + rest.text)
    return best


def _marks(language: str) -> dict[str, str]:
    return dict(zip(":;,.", "：；，。", strict=True)) if language.startswith("zh") else {}


@lru_cache(maxsize=8192)
def _as_one(text: str, language: str) -> _Telling:
    plain, with_slots = _catalogue()
    if text in plain:
        return _Telling(_letters(text), gettext(text))
    tellings = (
        _filled(each, match.groups(), language)
        for each in with_slots
        if each.longest_part in text
        if each.letters >= _FEW_LETTERS or (each.letters and len(text) <= _SHORT_TEXT)
        if (match := each.pattern.fullmatch(text))
    )
    return max(tellings, default=_Telling(0, text))


def _filled(message: _Message, values: tuple[str, ...], language: str) -> _Telling:
    told = [_value(*each, language) for each in zip(message.slots, values, strict=True)]
    named: dict[str | None, list[str]] = {}
    for slot, each in zip(message.slots, told, strict=True):
        named.setdefault(slot["name"] or slot["braced"], []).append(each.text)
    in_order = iter(named.get(None, ()))

    def fill(slot: re.Match[str]) -> str:
        if name := slot["name"] or slot["braced"]:
            return named[name][0]
        return "%" if slot["form"] == "%" else next(in_order)

    translated = (
        ngettext(message.singular, message.plural, message.number)
        if message.plural
        else gettext(message.singular)
    )
    letters = message.letters + sum(each.letters for each in told)
    return _Telling(letters, _SLOT.sub(fill, translated))


def _value(slot: re.Match[str], value: str, language: str) -> _Telling:
    if _is_number(slot):
        return _Telling(0, localised(value))
    name, is_quoted = slot["name"] or slot["braced"], slot.string[: slot.start()].endswith("“")
    # With no name to go by, one word is more likely a lot's or a standard's name than a message.
    if is_quoted or name in _TYPED or not (name or " " in value):
        return _Telling(0, value)
    return _tell(value, language)
