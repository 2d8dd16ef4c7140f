"""The front door: files, Lab, differences and verdicts, as the portal works them out."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from colorimetry import formats
from colorimetry.arrays import Floats
from colorimetry.colours import Colour, Space
from colorimetry.differences import Difference
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Record
from colorimetry.formulas import parse_formula
from colorimetry.illuminants import Viewing
from colorimetry.judging import verdicts
from colorimetry.judging.checks import DifferenceCheck
from colorimetry.judging.condition_faults import find_faults
from colorimetry.judging.deciding_figure import deciding_figure
from colorimetry.judging.rule import Outcome
from colorimetry.judging.terms import DEFAULT_REQUIREMENTS, Terms
from colorimetry.readings import Reading
from colorimetry.wording.breakdown import Breakdown
from colorimetry.wording.sentences import explain, mode_warnings

# A reading from `read`, or L*, a* and b* under the light of the calculation.
Sample = Record | Sequence[float] | Floats
_ANSWERS = (
    "illuminant",
    "observer",
    "scale",
    "quantity",
    "sheet",
    "columns",
    "encoding",
    "mapping",
)


def read(path: str | Path, **answers: object) -> list[Record]:
    """Every reading in an instrument's file, in file order.

    Nothing is guessed or skipped. If the file leaves something open, `BadInput` names the keyword
    that answers it, such as `illuminant="D65"`. A record that cannot be used raises too.
    """
    if unknown := answers.keys() - _ANSWERS:
        raise BadInput(
            f"`read` does not take {', '.join(sorted(unknown))}. It takes {', '.join(_ANSWERS)}."
        )
    given = {key: str(each) for key, each in answers.items()}
    contents = formats.read(Path(path).read_bytes(), given)
    if contents.questions:
        asked = (
            f"{each.text} Give {each.key}= one of: "
            + ", ".join(f"{key!r} ({label})" for key, label in each.choices.items())
            for each in contents.questions
        )
        raise BadInput("\n".join(asked))
    if contents.refused:
        raise BadInput("\n".join(map(str, contents.refused[:10])))
    for each in contents.warnings:
        warnings.warn(str(each), stacklevel=2)
    return contents.records


def lab(sample: Sample, illuminant: str = "D65", observer: int = 10) -> Floats:
    """L*, a* and b*."""
    viewing = Viewing(illuminant, observer)
    colour = _reading(sample, viewing).colour
    if (found := colour.lab(viewing)) is None:
        raise BadInput(f"The reading has values under {colour.viewing} only, not under {viewing}.")
    return found


def difference(
    standard: Sample,
    batch: Sample,
    formula: str = "cmc:2:1",
    illuminant: str = "D65",
    observer: int = 10,
) -> Difference:
    """ΔE as `.de`, and its three signed parts as `.components`. The order matters to CMC."""
    viewing = Viewing(illuminant, observer)
    one, other = (_reading(each, viewing) for each in (standard, batch))
    faults = find_faults(DEFAULT_REQUIREMENTS, one.conditions, other.conditions)
    for fault in (*faults, *mode_warnings(one, other)):
        warnings.warn(str(fault), stacklevel=2)
    labs = (lab(each, illuminant, observer) for each in (standard, batch))
    return parse_formula(formula).difference(next(labs), next(labs), viewing)


def tolerance(
    formula: str = "cmc:2:1", limit: float = 1.0, illuminant: str = "D65", observer: int = 10
) -> Terms:
    """Terms with one check. For CMC, the limit is the commercial factor."""
    viewing = Viewing(illuminant, observer)
    return Terms((DifferenceCheck(formula=parse_formula(formula), viewing=viewing, limit=limit),))


@dataclass(frozen=True)
class Judged:
    verdict: Outcome
    # Unrounded, of the first check. None where it cannot be worked out.
    de: float | None
    words: str
    reasons: list[str]

    def __str__(self) -> str:
        return f"{self.verdict.label}: {' '.join(self.reasons)}"


def judge(standard: Sample, batch: Sample, terms: Terms | str | Path) -> Judged:
    """`terms` come from `tolerance`, or are the path of terms downloaded from the portal."""
    if not isinstance(terms, Terms):
        terms = Terms.from_download(Path(terms).read_bytes(), str(terms))
    one, other = (_reading(each, terms.main.viewing) for each in (standard, batch))
    [found] = verdicts.judge(terms, [one], [other])
    figure = deciding_figure(terms, found)
    return Judged(
        found.outcome,
        found.main.value,
        Breakdown(terms.main, found.main).direction,
        [f"{figure}."] * bool(figure.value) + explain(terms, found) + mode_warnings(one, other),
    )


def _reading(sample: Sample, viewing: Viewing) -> Reading:
    if isinstance(sample, Record):
        return sample.reading
    if len(sample) != 3 or any(isinstance(each, Record) for each in sample):
        raise BadInput("Give one reading from `read`, or the three numbers L*, a* and b*.")
    return Reading(Colour.coordinates(Space.LAB, sample, viewing))
