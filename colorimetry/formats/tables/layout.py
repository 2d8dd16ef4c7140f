"""Which columns of a table hold what. Columns go by position, since headings repeat."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from colorimetry.formats.tables.headings import Axis, Detail, Wavelength, meaning, spelling

# In order of preference. Headings lose their case, so Y, x, y arrives as y, x, y.
_SETS = (
    ("lab", ("l", "a", "b")),
    ("lch", ("l", "c", "h")),
    ("xyz", ("x", "y", "z")),
    ("xyy", ("x", "y", "y")),
    ("yxy", ("y", "x", "y")),
    ("filter", ("rx", "ry", "rz")),
)
_FEWEST_WAVELENGTHS = 3
# Konica Minolta, Datacolor and CHNSpec write percent, and say so nowhere.
_PERCENT_DIALECTS = frozenset({"dataname", "データ名", "資料名稱", "stdname", "lightsourceangle"})


@dataclass(frozen=True, slots=True)
class SpectrumColumns:
    columns: tuple[int, ...]
    wavelengths: tuple[float, ...]
    full_scale: int | None
    transmittance: bool


@dataclass(frozen=True, slots=True)
class CoordinateColumns:
    columns: tuple[int, ...]
    space: str
    illuminant: str
    observer: int
    of_standard: bool


@dataclass(slots=True)
class Layout:
    headings: Sequence[str]
    spectra: list[SpectrumColumns] = field(default_factory=list)
    coordinates: list[CoordinateColumns] = field(default_factory=list)
    details: dict[str, int] = field(default_factory=dict)
    conditions: list[int] = field(default_factory=list)
    # Columns that mean nothing known. SCI or SCE may stand in any of them.
    unknown: list[int] = field(default_factory=list)

    @property
    def colour_columns(self) -> int:
        return sum(len(each.columns) for each in self.spectra) + 3 * len(self.coordinates)


def find_layout(headings: Sequence[str]) -> Layout:
    layout = Layout(headings)
    meanings = [meaning(heading) for heading in headings]
    ranks: dict[str, int] = {}
    for column, found in enumerate(meanings):
        if found is None:
            layout.unknown.append(column)
        elif found == Detail("conditions"):
            layout.conditions.append(column)
        elif isinstance(found, Detail) and found.rank < ranks.get(found.name, 1000):
            layout.details[found.name], ranks[found.name] = column, found.rank
    in_percent = any(spelling(heading) in _PERCENT_DIALECTS for heading in headings)
    waves = {column: each for column, each in enumerate(meanings) if isinstance(each, Wavelength)}
    layout.spectra = _spectra(waves, 100 if in_percent else None)
    axes = {column: each for column, each in enumerate(meanings) if isinstance(each, Axis)}
    layout.coordinates = _coordinates(axes)
    return layout


def _spectra(waves: dict[int, Wavelength], full_scale: int | None) -> list[SpectrumColumns]:
    """A wavelength that comes round again starts another spectrum."""
    runs: list[dict[float, int]] = []
    for column, wave in waves.items():
        run = next((run for run in runs if wave.nm not in run), None)
        if run is None:
            runs.append(run := {})
        run[wave.nm] = column
    spectra = []
    for run in runs:
        if len(run) >= _FEWEST_WAVELENGTHS:
            wavelengths, columns = zip(*sorted(run.items()), strict=True)
            first = waves[columns[0]]
            scale = first.full_scale or full_scale
            spectra.append(SpectrumColumns(columns, wavelengths, scale, first.transmittance))
    return spectra


def _coordinates(axes: dict[int, Axis]) -> list[CoordinateColumns]:
    families: dict[tuple[str, int, bool, bool], dict[int, str]] = defaultdict(dict)
    for column, axis in axes.items():
        families[axis.family][column] = axis.name
    found = []
    for hunter_wanted in (False, True):
        for space, names in _SETS[:1] if hunter_wanted else _SETS:
            for (illuminant, observer, hunter, of_standard), members in families.items():
                for columns in _sets_of(names, members) if hunter == hunter_wanted else ():
                    kind = "hunter" if hunter else space
                    if space == "yxy":
                        kind, columns = "xyy", (*columns[1:], columns[0])
                    found.append(
                        CoordinateColumns(columns, kind, illuminant, observer, of_standard)
                    )
    return found


def _sets_of(names: tuple[str, ...], members: dict[int, str]) -> list[tuple[int, ...]]:
    # Neighbours first: in R, G, B, L, a, b only the second “b” is b*.
    side_by_side: list[tuple[int, ...]] = [
        (column, column + 1, column + 2)
        for column in members
        if tuple(members.get(column + step) for step in range(3)) == names
    ]
    if side_by_side or len(set(names)) < 3:
        return side_by_side
    places = [[column for column, name in members.items() if name == each] for each in names]
    if len({len(columns) for columns in places}) == 1:
        return list(zip(*places, strict=True))
    return []
