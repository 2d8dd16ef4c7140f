"""Finds L*, a*, b* and wavelengths inside headings that say more, such as “sample_L”."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from colorimetry.formats.lights import split_light
from colorimetry.formats.numbers import try_number
from colorimetry.formats.quantities import split_hint
from colorimetry.formats.tables import labels
from colorimetry.formats.tables.headings import Axis, Wavelength
from colorimetry.formats.tables.runs import nanometres_in
from colorimetry.formats.text import folded

_TOKENS = re.compile(r"[A-Z]+(?![a-z])\*?|[A-Z]?[a-z]+\*?|\d+|[^\W\d_A-Za-z]+")
_STANDARD = labels.word_list(
    """std standard standart target ref reference referenz soll vorlage master nominal aim
    estándar patrón padrão étalon riferimento referencia referans hedef 标准 标样 標準 基準"""
)
_BATCH = labels.word_list(
    """batch bat sample smp trial lot measured meas actual probe ist muestra amostra échantillon
    campione numune 样品 试样 批次 樣品 試料 サンプル"""
)
_FILLER = labels.word_list(
    """cie cielab lab lch xyz colour color star value val values coordinate axis lightness
    luminance brightness redness yellowness red green blue yellow chroma hue angle deg
    helligkeit wert valor valeur valore değeri 值 値 明度"""
)
# Differences, limits and other colour spaces.
_NO_COLOUR = (labels.SPREADS | labels.EXTREMES | labels.TOTALS) | labels.word_list(
    """d δ ∆ diff dif tol limit upper lower offset shift 99 din ok oklab oklch rgb srgb hsl hsv hls
    luv cam ucs munsell cmc 差"""
)
_SPACES = {("l", "a", "b"): "lab", ("l", "c", "h"): "lch", ("x", "y", "z"): "xyz"}
_NUMBERED = re.compile(r"(\D{0,40}?)(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)(\D{0,30})", re.IGNORECASE)


def qualified(axis: Axis, label: str) -> Axis | None:
    """The axis as the rest of its heading, or a heading above it, describes it."""
    illuminant, observer, rest = split_light(label, letters=len(label.split("/")[0].strip()) == 1)
    words = [folded(each).rstrip("*") for each in _TOKENS.findall(_unaccented(rest))]
    if _NO_COLOUR.intersection([*words, "".join(words)]):
        return None
    return replace(
        axis,
        illuminant=axis.illuminant or illuminant,
        observer=axis.observer or observer,
        hunter=axis.hunter or "hunter" in words,
        of_standard=axis.of_standard or not _STANDARD.isdisjoint(words),
        affix=" ".join(each for each in words if each not in _FILLER and each != "hunter"),
    )


def _unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def _loose_axis(heading: str) -> Axis | None:
    lettered = re.search(r"(?<=[LabCh*])\s?[(\[][AC](?:[/, ]+\d+\W*)?[)\]]", heading)
    illuminant, observer, rest = split_light(
        lettered[0] if lettered else heading, letters=bool(lettered)
    )
    if lettered:
        rest = heading.replace(lettered[0], " ")
    elif not illuminant and not re.search("°|deg", heading):
        observer, rest = 0, heading
    tokens = _TOKENS.findall(_unaccented(rest))
    places = [at for at, each in enumerate(tokens) if each.lower().rstrip("*") in set("labchxyz")]
    if not places:
        return None
    at = max(places, key=lambda at: ("*" in tokens[at], at == len(tokens) - 1, -at))
    axis = Axis(tokens.pop(at)[0].lower(), illuminant, observer, False, False)
    # A number here tells one set from another, and is no observer.
    return qualified(axis, " ".join(f"no{each}" * (each in {"2", "10"}) or each for each in tokens))


def loose_sets(
    headings: Sequence[str], free: Mapping[int, Axis | None]
) -> Iterator[tuple[tuple[int, ...], str, Axis]]:
    """Each set's columns, space and kind. Some of the `free` columns are known as axes."""
    axes = {at: known or _loose_axis(headings[at][:80]) for at, known in free.items()}
    found = {at: axis for at, axis in axes.items() if axis}
    families: dict[Axis, dict[str, int]] = defaultdict(dict)
    for at, axis in found.items():
        families[replace(axis, name="")].setdefault(axis.name, at)
    for family, members in families.items():
        for names, space in _SPACES.items():
            columns = tuple(members.get(name, -1) for name in names)
            if min(columns) >= 0 and _is_a_set(columns, space, family, headings):
                yield columns, space, family
                found = {at: axis for at, axis in found.items() if at not in columns}
                break
    # Neighbours need not be worded alike: “Clarté L*”, “a*”, “b* (D65)”.
    for at in found:
        three = [found[each] for each in range(at, at + 3) if each in found]
        lights = {each.illuminant for each in three} - {""}
        if [each.name for each in three] == ["l", "a", "b"] and len(lights) < 2:
            observer = max(each.observer for each in three)
            kind = replace(three[0], illuminant="".join(lights), observer=observer)
            yield (at, at + 1, at + 2), "lab", kind


def _is_a_set(columns: tuple[int, ...], space: str, family: Axis, headings: Sequence[str]) -> bool:
    """“Test A” to “Test T” has an L, an A and a B too. And X, Y and Z are often a position."""
    strides = {after - before for before, after in pairwise(columns)}
    is_in_order = max(columns) - min(columns) == 2 or (len(strides) == 1 and min(strides) > 0)
    if space != "xyz" or family.illuminant or not family.affix:
        return is_in_order
    is_sided = not (_STANDARD | _BATCH).isdisjoint(family.affix.split())
    return is_in_order and (is_sided or "tristim" in headings[columns[0]].lower())


def is_of_batch(axis: Axis) -> bool:
    return not _BATCH.isdisjoint(axis.affix.split())


def loose_wavelengths(headings: Sequence[str]) -> dict[int, Wavelength]:
    """Headings that differ only in a number, where those numbers step through the visible range."""
    alike: dict[str, dict[int, float]] = defaultdict(dict)
    for at, heading in enumerate(headings):
        match = _NUMBERED.fullmatch(heading.strip()) if len(heading) < 80 else None
        if match and (value := try_number(match[2])) is not None:
            alike[f"{match[1]} {match[3]}".strip()][at] = value
    found: dict[int, Wavelength] = {}
    for label, numbers in alike.items():
        values = list(numbers.values())
        if len(values) >= 16 and (
            unit := nanometres_in(values, f"{label} nm" if split_hint(label)[0] else label)
        ):
            found |= {
                at: Wavelength(round(value * unit, 6), 100 if "%" in label else None, False, label)
                for at, value in numbers.items()
            }
    return dict(sorted(found.items()))
