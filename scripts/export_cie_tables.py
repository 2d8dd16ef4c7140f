"""Write colorimetry/data/*.csv from colour-science's copy of the CIE tables."""

import csv
from pathlib import Path

import colour

DATA = Path(__file__).resolve().parent.parent / "colorimetry" / "data"
OBSERVERS = {2: "CIE 1931 2 Degree Standard Observer", 10: "CIE 1964 10 Degree Standard Observer"}


def write(name: str, columns: dict[str, list[float]], wavelengths: range) -> None:
    with (DATA / name).open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["nm", *columns])
        for row in zip(wavelengths, *columns.values(), strict=True):
            writer.writerow(f"{value:.12g}" for value in row)


def main() -> None:
    every_nm = range(360, 781)
    functions = {
        f"{axis}{degrees}": [colour.MSDS_CMFS[name].values[nm - 360][index] for nm in every_nm]
        for degrees, name in OBSERVERS.items()
        for index, axis in enumerate("xyz")
    }
    write("observers.csv", functions, every_nm)

    tabulated = ["D65", "D50", "D55", "D75", "C", "FL2", "FL7", "FL11", "FL12"]
    tabulated += [f"LED-B{number}" for number in range(1, 6)]
    lamps = {name.replace("FL", "F"): colour.SDS_ILLUMINANTS[name] for name in tabulated}
    lamps["TL835"] = colour.SDS_LIGHT_SOURCES["F32T8/TL835 (Triphosphor)"]
    every_5_nm = range(360, 781, 5)
    powers = {}
    for name, lamp in lamps.items():
        table = dict(zip(lamp.wavelengths, lamp.values, strict=True))
        # A table that starts at 380 nm is extended by repeating its first value.
        powers[name] = [table.get(nm, lamp.values[0]) for nm in every_5_nm]
    write("illuminants.csv", powers, every_5_nm)


if __name__ == "__main__":
    main()
