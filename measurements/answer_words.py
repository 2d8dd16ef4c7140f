"""The answers that a file was read with, in words."""

from django.utils.translation import gettext as _


def answer_in_words(key: str, value: str) -> tuple[str, str]:
    names = {
        "illuminant": _("Illuminant"),
        "observer": _("Observer"),
        "repeats": _("Readings with one name"),
        "scale": _("Scale"),
        "sheet": _("Sheet"),
        "conditions": _("Conditions"),
    }
    values = {
        ("repeats", "average"): _("their mean"),
        ("repeats", "separate"): _("separate attempts"),
        ("rolls", "none"): _("separate attempts"),
        ("scale", "percent"): "0–100",
        ("scale", "fraction"): "0–1",
        ("observer", value): f"{value}°",
    }
    if key == "rolls":
        names[key] = _("Rows of one lot") if value == "none" else _("Column of rolls")
    return names.get(key, key), values.get((key, value), value)
