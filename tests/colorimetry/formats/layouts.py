"""Writes known colours into tables laid out at random, as labs and their software do."""

import csv
import io

import colour
import numpy as np

from tests.files import workbook

SUMMARIES = [
    *("Average", "Mean", "Std Dev", "Min", "Max", "Total", "Mittelwert", "Standardabweichung"),
    *("Promedio", "Máximo", "Moyenne", "Écart-type", "Media", "Deviazione standard", "Média"),
    *("Desvio padrão", "Ortalama", "Standart Sapma", "平均值", "标准差", "最大値", "標準偏差"),
]
NAMES = [
    *("Navy", "Max 2", "Total Black", "Average Joe", "Dark blue", "Mean Green", "K7-1", "SD 40"),
    *("Açık", "深蓝", "Lot 12", "Min Blue", "Reference Red", "P17", "Error 404 Grey"),
]
NOTES = [
    "Exported by Made-up Software 4.1",
    "Operator: lab",
    "Slit 2 nm",
    "Scan speed 600",
    "# 3 of 7",
]


def known_spectrum(nm, number):
    """Smooth, and different for each number."""
    centre, height = 430 + number * 47 % 240, 0.2 + number * 0.13 % 0.55
    return 0.04 + height * np.exp(-(((np.asarray(nm, float) - centre) / 70) ** 2))


def known_lab(number):
    """By colour-science, which shares no code with the reader."""
    shape = colour.SpectralShape(360, 780, 1)
    observer = colour.MSDS_CMFS["CIE 1964 10 Degree Standard Observer"].copy().trim(shape)
    light = (
        colour.SDS_ILLUMINANTS["D65"].copy().align(shape, interpolator=colour.LinearInterpolator)
    )
    weights = observer.values * light.values[:, None]
    xyz, white = known_spectrum(shape.wavelengths, number) @ weights, weights.sum(axis=0)
    return colour.XYZ_to_Lab(xyz / white[1], colour.XYZ_to_xy(white)).tolist()


QUANTITIES = [
    (["", "%R", "Reflectance (%)", "R%", "%T", "Transmittance", "反射率"], lambda r: 100 * r),
    (["", "Reflectance", "Transmission"], lambda r: r),
    (
        ["Abs", "Absorbance", "Absorbance (AU)", "OD", "Extinktion", "吸光度"],
        lambda r: -np.log10(r),
    ),
    (["K/S", "Kubelka-Munk"], lambda r: (1 - r) ** 2 / (2 * r)),
]


class Table:
    def __init__(self, dice):
        self.dice, self.numbers = dice, dice.sample(range(1, 40), dice.randint(1, 4))
        self.names = dice.sample(NAMES, len(self.numbers))
        spellings, self.convert = dice.choice(QUANTITIES)
        self.quantity, self.above = dice.choice(spellings), []
        self.kind = dice.choice(
            [self.down, self.down, self.pairs, self.long, self.across, self.labs]
        )
        rows = self.kind()
        notes = [[dice.choice(NOTES)] for _ in range(dice.choice([0, 0, 2, 90]))]
        footer = dice.choice([[], [], [[], ["Printed on:", "Monday"], ["End of report"]]])
        self.rows = notes + self.above + [[]] * dice.randint(0, bool(notes)) + rows + footer

    def maybe(self, chance=0.3):
        return self.dice.random() < chance

    def wavelengths(self):
        start, step = self.dice.choice([(400, 10), (380, 5), (360, 10), (178.5, 0.9), (340, 0)])
        steps = [step or self.dice.uniform(1, 9) for _ in range(800)]
        nm = np.round(start + np.cumsum([0, *steps]), 2)
        return nm[nm <= self.dice.choice([740, 780, 830])][:: self.dice.choice([1, 1, -1])]

    def spell(self, nm):
        if not hasattr(self, "pattern"):
            self.unit, self.pattern = self.dice.choice(
                [(1, "{:g}")] * 3 + [(1, "{:.5E}"), (1e3, "{:.6g}")]
            )
        return [self.pattern.format(each / self.unit) for each in nm]

    def values(self, nm, number):
        values = self.convert(known_spectrum(nm, number))
        if self.maybe(0.2):
            values = np.where(nm < 330, [self.dice.uniform(-400, 400) for _ in nm], values)
        return [f"{each:.6g}" for each in values]

    def say_quantity_above(self):
        if self.quantity:
            self.above = [
                self.dice.choice([["Y units", self.quantity], [f"Mode: {self.quantity}"]])
            ]

    def down(self):
        nm, style = self.wavelengths(), self.dice.choice(["above", "row", "brackets"])
        heading = self.dice.choice(["Wavelength", "nm", "λ", "Wellenlänge", "Dalga boyu"])
        columns = [[heading, "", *self.spell(nm)]]
        has_spread = self.maybe()
        for name, number in zip(self.names, self.numbers, strict=True):
            top = f"{name} ({self.quantity})" if style == "brackets" and self.quantity else name
            columns.append([top, self.quantity * (style == "row"), *self.values(nm, number)])
            if has_spread:
                spread = self.dice.choice(
                    ["Std.Dev.", "SD", f"{name} SD", "σ", "Standardabweichung"]
                )
                columns.append([spread, "", *(f"{self.dice.uniform(0, 0.02):.4f}" for _ in nm)])
        if self.maybe(0.2):
            counts = [
                [each, "", *(str(self.dice.randint(900, 60_000)) for _ in nm)]
                for each in ("Dark", "Reference")
            ]
            columns[1:1] = counts
        if self.maybe(0.15):
            columns.insert(0, ["Pixel", "", *map(str, range(len(nm)))])
        if style == "above":
            self.say_quantity_above()
        return [list(each) for each in zip(*columns, strict=True) if any(each)]

    def pairs(self):
        columns = []
        for name, number in zip(self.names, self.numbers, strict=True):
            nm = self.wavelengths()
            columns.append([name, "Wavelength (nm)", *self.spell(nm)])
            columns.append(["", self.quantity or "Value", *self.values(nm, number)])
        return [
            [each[at] if at < len(each) else "" for each in columns]
            for at in range(max(map(len, columns)))
        ]

    def long(self):
        nm = self.wavelengths()
        blocks = [
            [[name, *pair] for pair in zip(self.spell(nm), self.values(nm, number), strict=True)]
            for name, number in zip(self.names, self.numbers, strict=True)
        ]
        ordered = zip(*blocks, strict=True) if self.maybe(0.5) else blocks
        return [
            ["Sample", "Wavelength", self.quantity or "Value"],
            *(row for each in ordered for row in each),
        ]

    def across(self):
        nm, is_prefixed = self.wavelengths(), self.quantity and self.maybe(0.5)
        headings = [f"{self.quantity} {each}" if is_prefixed else each for each in self.spell(nm)]
        if not is_prefixed:
            self.say_quantity_above()
        return self.with_rows(headings, [self.values(nm, each) for each in self.numbers])

    def labs(self):
        spelling = self.dice.choice(
            ["{}", "{}*", "colour.{}", "{}_mean", "CIE {}*", "{}*(D65)", "Sample {}", "{} value"]
        )
        headings = [spelling.format(each) for each in "Lab"]
        rows = [[f"{value:.3f}" for value in known_lab(each)] for each in self.numbers]
        if self.maybe():
            other = self.dice.choice(["d{}*", "Δ{}", "{}_sd", "delta_{}", "{} tolerance"])
            at = self.dice.choice([0, 3])
            headings[at:at] = [other.format(each) for each in "Lab"]
            for row in rows:
                row[at:at] = ["0.31", "0.12", "0.25"]
        return self.with_rows(headings, rows)

    def with_rows(self, headings, values):
        before = self.dice.choice([["Name"], ["Piece"], ["year", "Piece"], ["", "Sample"]])
        rows = [before + headings]
        if self.maybe(0.2):
            rows.append([""] * len(before) + ["[-]"] * len(headings))
        for name, its in zip(self.names, values, strict=True):
            rows.append(
                [*["2025"] * (len(before) - 1), name, *its, *["rechecked"] * self.maybe(0.2)]
            )
        for word in self.dice.sample(SUMMARIES, self.dice.choice([0, 0, 3])):
            rows.append([*[""] * (len(before) - 1), word, *values[0][::-1]])
        return rows

    def content(self):
        if self.maybe(0.03):
            return workbook(Notes=[["Made up"]], Data=self.rows)
        delimiter, text = self.dice.choice(",;\t"), io.StringIO()
        mark = self.dice.choice(".,") if delimiter != "," else "."
        width = max(map(len, self.rows)) * self.maybe()
        for row in self.rows:
            cells = [each.replace(".", mark) if each[:1] in "-0123456789" else each for each in row]
            csv.writer(text, delimiter=delimiter).writerow(cells + [""] * (width - len(cells)))
        return text.getvalue().encode(self.dice.choice(["utf-8", "utf-8-sig", "utf-16"]))
