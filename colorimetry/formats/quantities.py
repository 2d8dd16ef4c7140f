"""Tells absorbance, K/S and transmittance from reflectance, and converts them."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from colorimetry.arrays import Floats
from colorimetry.conditions import Conditions
from colorimetry.formats.contents import Contents, Correction, Draft, Hint, Interview
from colorimetry.formats.mending import visible
from colorimetry.formats.text import folded
from colorimetry.i18n import gettext as _
from colorimetry.readings import Quantity

_PLAIN = {Quantity.REFLECTANCE, Quantity.TRANSMITTANCE}
# Without case or accents.
_NAMES = {
    Quantity.ABSORBANCE: r"as?b?sorban(?:ce|z|za|cia|s|cy|cja)s?|extin[ck]tion|sogurganlik|吸光度"
    r"|-?log(?:10)? ?\(?1 ?/ ?[rt]\)?",
    Quantity.DENSITY: r"optical.?density|optische.dichte|densi\w+.o[pt]ti\w+|optik.yogunluk"
    r"|光学?密度|光学濃度",
    Quantity.K_S: r"k ?/ ?s|kubelka(?:.?munk)?|f ?\(r\w*\)",
    Quantity.TRANSMITTANCE: r"tran?smi(?:t+an[csz][a-z]*|ssions?(?:grad)?|ssivity|sion)|gecirgenlik"
    r"|透[过過射]率|% ?t|t ?%|t ?[(\[]%[)\]]|%? ?trans",
    Quantity.REFLECTANCE: r"r[ei]fle[ckt]?t(?:an[csz][a-z]*|ivity|ion)"
    r"|re(?:flex|miss)ions?(?:grad)?|yansima|反射率|% ?t?r|r ?%|r ?[(\[]%[)\]]|%? ?refl",
}
# Beside other words these may be something else: ABS is a plastic, and KS someone's initials.
_SHORT = {
    Quantity.ABSORBANCE: r"abs|ext|a\.?u\.?(?=[)\]])",
    Quantity.DENSITY: r"o\.?d|d\.?o",
    Quantity.K_S: r"ks|k-?m",
}
# These are used for more than one quantity.
_VAGUE = r"absor[pb]?[tc](?:ion|ance|ao)|assorbimento|吸收率?|吸収率?|density|dichte"
_FILLER = re.compile(
    r"\b(?:spectr\w*|values?|units?|factor|diffuse|total|relative|data|in|of|percent(?:age)?"
    r"|pct|fraction|au|a u|corr(?:ected)?|mode)\b|\b0 1\b"
)
_LABEL = re.compile(
    r"y.?(?:units?|axis|mode|label)|ordinate|mode|type|quantity|units?|measur|photom"
)
# No instrument tells absorbances apart above this.
_MOST_ABSORBANCE = 10


def _find(pattern: str, text: str) -> re.Match[str] | None:
    # Chinese and Japanese put no spaces round a word.
    return re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", text)


@lru_cache(maxsize=4096)
def split_hint(text: str) -> tuple[Hint | None, str]:
    """What it says of the quantity, and whatever other words it has."""
    plain = folded(text[:300])
    scale = 100 if re.search("%|percent|pct", plain) else None
    for names in (_NAMES, _SHORT, {Quantity.ABSORBANCE: _VAGUE}):
        if found := {key: match for key, each in names.items() if (match := _find(each, plain))}:
            # In “K/S from reflectance” and “log(1/R) (%R)”, the first that is converted.
            quantity, rest = next(iter(found)), plain
            for match in found.values():
                rest = rest[: match.start()] + " " * len(match[0]) + rest[match.end() :]
            rest = _FILLER.sub("", " ".join(re.findall(r"[^\W_]+", rest))).strip()
            is_bracketed = bool(re.search(rf"[(\[]{re.escape(found[quantity][0])}\.?[)\]]", plain))
            is_certain = names is _NAMES or (names is _SHORT and (is_bracketed or not rest))
            is_certain &= len(found) == 1 or found.keys() <= _PLAIN
            if names is _NAMES and rest in {"abs", "a", "od", "r", "t"}:
                rest = ""
            return Hint(quantity, is_certain, scale), rest
    return None, plain


def hint_in_notes(notes: Iterable[str]) -> Hint | None:
    """From the lines above a table. A labelled setting counts for more than a title."""
    settings, mentions, before = [], [], ""
    for note in notes:
        hint, rest = split_hint(note.strip())
        # PerkinElmer gives the two axes' units on lines of their own.
        if (before, note.strip()) == ("nm", "A"):
            settings.append(Hint(Quantity.ABSORBANCE))
        elif hint and (not rest or (_LABEL.search(folded(note)) and len(rest.split()) <= 3)):
            settings.append(hint._replace(is_certain=not _find(_VAGUE, folded(note))))
        elif hint:
            is_title = re.search(r"spectr|scan|curve|values|data|光谱|スペクトル", folded(note))
            mentions.append(hint._replace(is_certain=hint.is_certain and bool(is_title)))
        before = note.strip().lower()
    if not (found := settings or mentions):
        return None
    converted = [each for each in found if each.quantity not in _PLAIN]
    if len({each.quantity for each in found}) > 1:
        return converted[0]._replace(is_certain=False) if converted else None
    best = max(found, key=lambda each: (each.is_certain, each.full_scale or 0))
    return best if converted or settings else None


def hint_in_title(title: str) -> Hint | None:
    """A sheet's name only raises the question, since its contents may have changed."""
    hint = split_hint(title)[0]
    return hint._replace(is_certain=False) if hint and hint.quantity not in _PLAIN else None


def choices() -> dict[str, str]:
    return {
        "reflectance": _("Reflectance"),
        "transmittance": _("Transmittance"),
        "absorbance": _("Absorbance: 1 means that a tenth of the light is left"),
        "density": _("Optical density"),
        "k_s": "K/S (Kubelka-Munk)",
        "absorptance": _("The share of the light that is absorbed"),
    }


def _is_in_doubt(draft: Draft) -> bool:
    hint = draft.hint
    if hint is None or draft.spectrum is None:
        return False
    could_be = hint.quantity in {*_PLAIN, Quantity.K_S} or (
        visible(draft.wavelengths, draft.spectrum).max() <= _MOST_ABSORBANCE
    )
    return hint.is_certain != could_be or (not could_be and hint.full_scale == 100)


def convert(drafts: Sequence[Draft], contents: Contents, interview: Interview) -> list[Draft]:
    """Returns those that are now fractions, whatever scale the file's other spectra have."""
    spectral = [each for each in drafts if each.spectrum is not None]
    if not spectral or not (interview.given.get("quantity") or any(each.hint for each in spectral)):
        return []
    question = _("The file does not say what its spectra measure. Which quantity is it?")
    doubtful = list(filter(_is_in_doubt, spectral))
    if doubtful or interview.given.get("quantity"):
        answer = Quantity(interview.insist("quantity", question, choices()))
        for draft in doubtful or spectral:
            draft.hint = Hint(answer)
    converted = []
    for draft in spectral:
        if draft.hint is None or not draft.hint.is_certain or draft.spectrum is None:
            draft.hint = None
        elif draft.hint.quantity not in _PLAIN:
            draft.spectrum = to_fraction(draft.spectrum, draft.hint.quantity)
            converted.append(draft)
        elif draft.hint.quantity is Quantity.TRANSMITTANCE:
            draft.conditions |= Conditions(mode="%T")
    for quantity in dict.fromkeys(each.hint.quantity for each in converted if each.hint):
        contents.warn(_how(quantity))
        contents.corrections.add(Correction.QUANTITY)
    return converted


def to_fraction(values: Floats, quantity: Quantity) -> Floats:
    if quantity is Quantity.K_S:
        ks = np.maximum(values, 0)
        return np.asarray(1 / (1 + ks + np.sqrt(ks * ks + 2 * ks)))
    if quantity is Quantity.ABSORPTANCE:
        return 1 - values / (100 if np.median(values) > 1.5 else 1)
    return np.asarray(10 ** -np.maximum(values, -9))


def _how(quantity: Quantity) -> str:
    if quantity is Quantity.K_S:
        return _("The file holds K/S. It was converted to reflectance by Kubelka-Munk's formula.")
    if quantity is Quantity.ABSORPTANCE:
        return _(
            "The file holds the share of light absorbed. The colour was calculated from the "
            "light that remains."
        )
    return _("The file holds %s. It was converted by T = 10^−A.") % quantity.label
