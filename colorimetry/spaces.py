"""Conversions between colour spaces, with ASTM D2244's exact CIELAB constants."""

import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats, join, split


def xyz_to_lab(xyz: ArrayLike, white: ArrayLike) -> Floats:
    ratio = floats(xyz) / floats(white)
    fx, fy, fz = split(np.where(ratio > 216 / 24389, np.cbrt(ratio), 841 / 108 * ratio + 4 / 29))
    return join(116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz))


def lab_to_xyz(lab: ArrayLike, white: ArrayLike) -> Floats:
    lightness, a, b = split(lab)
    fy = (lightness + 16) / 116
    f = join(fy + a / 500, fy, fy - b / 200)
    return floats(np.where(f > 6 / 29, f**3, 108 / 841 * (f - 4 / 29)) * floats(white))


def lab_to_lch(lab: ArrayLike) -> Floats:
    lightness, a, b = split(lab)
    chroma = np.hypot(a, b)
    hue = np.degrees(np.arctan2(b, a)) % 360
    # A tiny negative angle wraps to exactly 360, and atan2(0, -0) is 180.
    return join(lightness, chroma, np.where((chroma == 0) | (hue == 360), 0.0, hue))


def lch_to_lab(lch: ArrayLike) -> Floats:
    lightness, chroma, hue = split(lch)
    return join(lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue)))


def xyy_to_xyz(xyy: ArrayLike) -> Floats:
    """Needs y > 0."""
    x, y, luminance = split(xyy)
    return join(x * luminance / y, luminance, (1 - x - y) * luminance / y)


def lit(luminance: Floats) -> Floats:
    """As a divisor: NaN for black, which may be a rounding error away from zero."""
    return np.where(luminance > 1e-9, luminance, np.nan)


def xyz_to_xyy(xyz: ArrayLike, white: ArrayLike) -> Floats:
    """Black takes the white's chromaticity."""
    x, y, z = split(
        np.where(floats(xyz).sum(axis=-1, keepdims=True) > 1e-9, floats(xyz), floats(white))
    )
    return join(x / (x + y + z), y / (x + y + z), split(xyz)[1])


def lab_to_din99(
    lab: ArrayLike, ke: float = 1, kch: float = 1, *, optimised: bool = False
) -> Floats:
    p, q, t, m, g, n, u = (
        (303.67, 0.0039, 26, 0.83, 0.075, 0.0435, 26)
        if optimised
        else (105.509, 0.0158, 16, 0.70, 0.045, 0.045, 0)
    )
    lightness, a, b = split(lab)
    cos, sin = np.cos(np.radians(t)), np.sin(np.radians(t))
    e, f = a * cos + b * sin, m * (b * cos - a * sin)
    chroma, hue = np.log1p(g * np.hypot(e, f)) / (n * ke * kch), np.arctan2(f, e) + np.radians(u)
    return join(p / ke * np.log1p(q * lightness), chroma * np.cos(hue), chroma * np.sin(hue))


def _hunter_factors(xn: Floats, zn: Floats) -> tuple[Floats, Floats]:
    return 175 * np.sqrt(xn / 98.043), 70 * np.sqrt(zn / 118.115)


def xyz_to_hunter(xyz: ArrayLike, white: ArrayLike) -> Floats:
    """Black is (0, 0, 0)."""
    x, y, z = split(floats(xyz) / floats(white))
    xn, _yn, zn = split(white)
    ka, kb = _hunter_factors(xn, zn)
    root = np.sqrt(lit(y))
    return np.where(
        y[..., None] <= 1e-9, 0, join(100 * root, ka * (x - y) / root, kb * (y - z) / root)
    )


def hunter_to_xyz(hunter: ArrayLike, white: ArrayLike) -> Floats:
    lightness, a, b = split(hunter)
    xn, yn, zn = split(white)
    ka, kb = _hunter_factors(xn, zn)
    root = lightness / 100
    return join(xn * (root**2 + a * root / ka), yn * root**2, zn * (root**2 - b * root / kb))


def filter_to_xyz(readings: ArrayLike, factors: tuple[float, float, float]) -> Floats:
    """Rx, Ry, Rz of a filter colorimeter, with the factors of its illuminant and observer."""
    rx, ry, rz = split(readings)
    a, b, c = factors
    return join(a * rx + b * rz, ry, c * rz)


def xyz_to_filter(xyz: ArrayLike, factors: tuple[float, float, float]) -> Floats:
    x, y, z = split(xyz)
    a, b, c = factors
    return join((x - b * z / c) / a, y, z / c)
