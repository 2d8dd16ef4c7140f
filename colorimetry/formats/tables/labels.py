"""Words that mark a row or a column as something other than a sample, in the trade's languages."""

import re
from collections.abc import Sequence
from functools import lru_cache

from colorimetry.formats.contents import LeftOut
from colorimetry.formats.text import folded


def word_list(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


# Each is written without its spaces and punctuation.
MEANS = word_list(
    """average averages avg ave mean means meanvalue averagevalue grandmean overallmean median
    overallaverage mittelwert mittel mw durchschnitt promedio media valormedio mediana moyenne moy
    valeurmoyenne médiane valoremedio ortalama ort medyan ortanca gemiddelde średnia среднее
    平均 平均值 平均値 均值 平均数 中位数 中位數 中央値 평균"""
)
SPREADS = word_list(
    """sd stdev stddev stdv stdevp stdevs standarddeviation stddeviation standarddev deviation dev
    sigma σ variance var cv rsd se sem stderr stderror standarderror error err uncertainty ci
    standardabweichung stdabw stabw standardabw abweichung varianz desviaciónestándar desviación
    desviacióntípica desvest desvestándar desvstd desvtípica desv varianza écarttype devstd
    deviazionestandard devst devstandard deviazione scartotipo desviopadrão desvpad desvpadrão
    desvio dp variância standartsapma stdsapma sapma varyans standaardafwijking
    标准差 标准偏差 標準差 標準偏差 方差 分散 偏差 표준편차"""
)
EXTREMES = word_list(
    """min max minimum maximum minvalue maxvalue range spannweite mínimo máximo rango étendue
    minimo massimo intervallo amplitude maks maksimum enaz ençok enküçük enbüyük endüşük enyüksek
    最大 最小 最大值 最小值 最大値 最小値 极差 極差 范围 範囲 최대 최소 최대값 최소값"""
)
TOTALS = word_list(
    """total totals grandtotal subtotal sum count summe gesamt gesamtsumme anzahl suma somme
    totale somma soma toplam geneltoplam totaal итого 合计 总计 合計 總計 総計 总和 小计 小計 합계
    usl lsl ucl lcl cpk ppk dldadb δlδaδb dl da db de δe δl tolerance tolerances toleranz tolerancia
    tolleranza tolerans 容差 許容差 upperlimit lowerlimit
    difference differenz diferencia differenza diferença fark delta 色差 差值"""
)
# Lots and colours have these names too.
DOUBTFUL = word_list("delta sigma se sem dp ci cv var dev range error err count dl da db de")
_SUMMARIES = MEANS | SPREADS | EXTREMES | TOTALS
_DARK = word_list(
    "dark dunkel oscuro noir buio escuro karanlık 暗 暗电流 暗背景 ダーク background bg zero"
)
_REFERENCE = word_list(
    """reference ref referenz referencia référence riferimento referência referans 参比 参考 参照
    リファレンス blank baseline basislinie"""
)
_RAW = word_list(
    "counts count cts raw scope adc dn signal intensity intensität energy irradiance radiance rad"
)
_OF_SIGNAL = _RAW | word_list(
    "spectrum spectra current scan white data value mean t r corr correction"
)
_OTHER_DATA = word_list(
    """pixel pixels px index idx channel point wavenumber wavenumbers ev frequency temperature temp
    raman time comment comments note notes remark remarks bandwidth fwhm"""
)
WAVELENGTH = re.compile(
    r"wave.?l|^wave\b|^w[vl]l?\b|^wl|lambda|λ|(?<![a-z])(?:nm|[uμ]m)(?![a-z])|nanomet|micro(?:met|n)"
    r"|wellenl|longueur|longitud|lunghezza|comprimento|dalga|波长|波長|파장|angstrom"
)
_UNITS = re.compile(
    r"|-+|%|%? ?[rt] ?%?|units?|einheit|unidad\w*|unit[ea]s?|birim|单位|単位|單位"
    r"|nm|°|deg\w*|1|0\W+1|percent|a\.?u\.?|[(\[][^\d]*[)\]]|cie ?lab"
)


def words_in(text: str) -> list[str]:
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return re.findall(r"[^\W_]+|±", folded(apart))


@lru_cache(maxsize=4096)
def summary_word(label: str) -> str:
    """Only a whole label counts, so that “Max 2” and “Total Black” stay lots."""
    if len(label) > 40:
        return ""
    plain = folded(label)
    # As in “Mean (n = 5)”, “Average of 3” and “Std Dev (s)”.
    plain = re.sub(r"[(\[](?:n ?= ?\d+|\d+|\D{0,2})[)\]]|\bn ?= ?\d+|\bof (?:\d+|all)\b", "", plain)
    parts = [re.sub(r"[\W_]", "", each) for each in [plain, *plain.split("/")]]
    if parts[0] in _SUMMARIES:
        return parts[0]
    return parts[1] if all(each in _SUMMARIES for each in parts[1:]) else ""


def is_difference(heading: str) -> bool:
    return bool(re.fullmatch(r"(?i)\s*(?:d|δ|∆|delta\W?)[labcehxyz]\W?(?:ab|cmc|00)?\s*", heading))


def is_units(cell: str) -> bool:
    return bool(_UNITS.fullmatch(folded(cell).strip()))


def is_dark(heading: str) -> bool:
    return _is_only(heading, _DARK)


def is_reference(heading: str) -> bool:
    return _is_only(heading, _REFERENCE)


def _is_only(heading: str, vocabulary: frozenset[str]) -> bool:
    """“Dark counts” is a signal, and “Dark blue” a sample."""
    words = {each for each in words_in(heading) if not each.isdecimal()}
    return bool(words & vocabulary) and words <= vocabulary | _OF_SIGNAL | _REFERENCE


def is_raw(heading: str) -> bool:
    words = {each for each in words_in(heading) if not each.isdecimal()}
    plain = _OF_SIGNAL | {"sample", "target", "a", "u", "au"}
    return bool(words & {"counts", "cts"}) or (bool(words & _RAW) and words <= plain)


def kind_of_column(heading: str, siblings: Sequence[frozenset[str]]) -> LeftOut | None:
    """`siblings` has the words of each heading beside it."""
    words, whole = words_in(heading), summary_word(heading)
    if not words:
        return None
    if whole in SPREADS or "±" in words or "+/-" in heading:
        return LeftOut.SPREAD
    if whole and whole not in MEANS:
        return LeftOut.SUMMARY
    if (
        words[0] in _OTHER_DATA
        and len(words) <= 3
        and not any(words[0] in each for each in siblings)
    ):
        return LeftOut.OTHER
    for size in (1, 2):
        for marks, rest in ((words[-size:], words[:-size]), (words[:size], words[size:])):
            # “Navy SD” is the spread of “Navy”. Alone, “SD 40” and “Blue Max” are samples.
            mark = "".join(marks)
            is_of_another = not all(map(str.isdecimal, rest)) and any(
                each >= set(rest) and not each >= set(marks) for each in siblings
            )
            if (mark in SPREADS and is_of_another) or mark in {"stddev", "stdev"}:
                return LeftOut.SPREAD
    return None
