"""What a column's heading means."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from colorimetry.formats.lights import split_light

# For each detail, its headings in order of preference, without case, spaces or punctuation.
_DETAILS = {
    "name": """batchname samplename dataname usercolorname colorname colourname name データ名
        資料名稱 数据名称 样品名称 樣品名稱 名称 名稱 名前 이름 시료명 probenname bezeichnung
        nom nombre numuneadı batch batchid batchno batchnumber sample trial trialname probe specimen
        shade colour color label title sampleid sampleloc id nome muestra échantillon campione
        amostra numune 样品 樣品 試料名 サンプル名 labdip dip option
        numuneadi 试样 试样名称 小样""",
    "standard": """stdname standardname standard std targetname target referencename reference
        nameofaffiliatedstandardsample standart 基準色名 标准名称 标样名称 標準名稱 标样
        标准样 standartadı standartadi""",
    "role": "role recordtype datatype type kind",
    "lot": """lot lotname lotno lotnumber lotid dyelot lote lotto partie parti 批号 缸号 ロット
        partino partinumarası partinumarasi 批次 批次号 缸號 批號""",
    "order": "order orderno ordernumber po ponumber purchaseorder sipariş siparişno 订单 订单号",
    "material": "material materialname materialcode fabric substrate malzeme kumaş 材料 面料",
    "code": "code colourcode colorcode standardcode",
    "roll": "roll rollno rollnumber top topno topnumarası topnumarasi rulo 卷 卷号 匹号 疋号 卷號",
    "date": """measuredat measured datetime timestamp measurementdate batchdatetime batchdate date
        datesaved createdat created datum tarih 日時 日付 日期 日期時間 測量日期""",
    "time": "time measurementtime batchtime uhrzeit 時間 时间",
    "model": "instrumentname instrumentmodel instrument devicename device model nixdevice",
    "serial": "serialno serialnumber instrumentserialno instrumentserial serial sn",
    "calibrated": "calibrateddate calibrationdate lastcalibration calibratedat calibrated",
    "illuminant": """illuminant lightsourceangle illuminantobserver illobs illum lightsource
        lichtart 光源 light iluminante illuminante ışık""",
    "backing": "backing background",
    "R0": "r0",
    "Rw": "rw",
    "Rinf": "rinf rinfinity",
    "Rb": "rb",
    "bandpass": "bandpass bandpasscorrected",
    "observer": "observer observerangle obs beobachter 視野 观察者 observador observateur",
}
_DETAIL_OF = {
    heading: (detail, rank)
    for detail, headings in _DETAILS.items()
    for rank, heading in enumerate(headings.split())
}
# These name rolls only beside a column of lots. Alone, they name the batches.
_OF_ROLLS = re.compile(
    "(roll|rolle|rollen|rouleau|rollo|rotolo|rolo|rulo|top|piece|bolt|drum|varil"
    "|卷|布卷|匹|桶|ロール|롤)(no|nr|number|nummer|id|name|kodu|号|號|编号|番号|번호)?"
)
_CONDITION_HEADINGS = re.compile(
    r"geometr|specular|scisce|aperture|measurementarea|^uv|conditions?$|viewing|mode$|measurementtype"
)

_WAVELENGTH = re.compile(
    r"(?P<prefix>%?r%?|%?t%?|refl[a-z]*|spec[a-z]*|wl|λ)?[\s_-]*(?:nm)?[\s_(-]*"
    r"(?P<nm>\d{3,4}(?:[.,]\d+)?)[\s_]*[\[(]?(?:nm)?[\])]?\s*(?:[\[(]?\s*%r?\s*[\])]?)?"
)
_DIFFERENCE = re.compile(r"(cie|cmc)?(?:d|δ|∆|delta)e(ab|76|94|00|2000|cmc[\dlc]*)?")
_SIDE = re.compile(r"^(?:(std|standard|target)|batch|bat|sample|trial)\b[\s._]*|^(std)_")
_FILLER = re.compile(r"cielab|cielch|ciexyz|cie|^(?:lab|lch|xyz|xyy)_|star|value|[\W_]")
_AXES = {axis: axis for axis in ("l", "a", "b", "c", "h", "x", "y", "z", "rx", "ry", "rz")} | {
    "cab": "c",
    "hab": "h",
    "ho": "h",
    "capy": "y",
}


@dataclass(frozen=True, slots=True)
class Wavelength:
    nm: float
    # What a perfect white reads, where the heading's dialect says.
    full_scale: int | None
    transmittance: bool
    # The heading without its number, where that is not one of the usual spellings.
    label: str = ""


@dataclass(frozen=True, slots=True)
class Axis:
    """One of three coordinates. Only axes of one family make a set."""

    name: str
    illuminant: str
    observer: int
    hunter: bool
    of_standard: bool
    # The other words of a heading such as “before.L”.
    affix: str = ""

    @property
    def family(self) -> tuple[str, int, bool, bool]:
        return self.illuminant, self.observer, self.hunter, self.of_standard


@dataclass(frozen=True, slots=True)
class Detail:
    name: str
    rank: int = 0


def spelling(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Wavelength | Axis | Detail | None:
    text = unicodedata.normalize("NFKC", heading).strip().lower()
    if not text or len(text) > 60:
        return None
    if (match := _WAVELENGTH.fullmatch(text)) and (found := _wavelength(text, match)):
        return found
    if axis := _axis(text):
        return axis
    if difference_formula(text) is not None:
        return Detail("de")
    if spelling(text) in _DETAIL_OF:
        return Detail(*_DETAIL_OF[spelling(text)])
    return Detail("conditions") if _CONDITION_HEADINGS.search(spelling(text)) else None


@lru_cache(maxsize=256)
def is_of_rolls(heading: str) -> bool:
    return bool(_OF_ROLLS.fullmatch(spelling(heading)))


def is_free_heading(heading: str) -> bool:
    """Whether a column so headed is left for a property or a lot's field."""
    is_unread = meaning(heading) in {None, Detail("conditions")} and not is_of_rolls(heading)
    return bool(spelling(heading)) and is_unread


@lru_cache(maxsize=256)
def difference_formula(heading: str) -> str | None:
    """The formula of a column of dE, as the command line spells it, or "" if it names none."""
    text = unicodedata.normalize("NFKC", heading).lower()
    match = _DIFFERENCE.fullmatch(spelling(split_light(text, letters=False)[2]))
    if match is None:
        return None
    if "cmc" in text:
        ratio = re.search(r"\d[\d.]*:\d[\d.]*", text)
        return f"cmc:{ratio[0]}" if ratio else "cmc"
    named = {"00": "de2000", "94": "cie94", "76": "cielab", "ab": "cielab"}
    return named.get((match[2] or "")[-2:], "cielab" if match[1] == "cie" or "*" in text else "")


def _wavelength(text: str, match: re.Match[str]) -> Wavelength | None:
    nm = float(match["nm"].replace(",", "."))
    # Nix writes “R400 nm” and Variable “spectrum-400nm”, both from 0 to 1.
    is_fraction = re.fullmatch(r"r\d+ nm|spectrum-\d+nm", text)
    full_scale = 100 if "%" in text else 1 if is_fraction else None
    transmittance = (match["prefix"] or "").strip("%") == "t"
    return Wavelength(nm, full_scale, transmittance) if 190 <= nm <= 2500 else None


def _axis(text: str) -> Axis | None:
    side = _SIDE.match(text)
    text = text[side.end() :] if side else text
    # In “a*(A)” and “A-10deg-a”, the letter in brackets or before the observer is the light.
    lettered = re.search(r"(?<=.)[(\[][^)\]]*[)\]]$|^[ac][\s/_-]+(?:10|2)(?:deg|°)?", text)
    if lettered and not split_light(lettered[0])[2].strip("()[]/,_- "):
        illuminant, observer, _rest = split_light(lettered[0])
        rest = text.replace(lettered[0], " ")
    else:
        illuminant, observer, rest = split_light(text, letters=False)
        if not illuminant and not re.search("°|deg", text):
            # “L 2” is a second column of L, not L for the 2° observer.
            observer, rest = 0, text
    name = _AXES.get(_FILLER.sub("", rest.replace("hunter", "")))
    of_standard = bool(side and (side[1] or side[2]))
    return Axis(name, illuminant, observer, "hunter" in rest, of_standard) if name else None
