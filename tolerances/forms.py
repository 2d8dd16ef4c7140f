from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from colorimetry.conditions import CHOICES, condition_label
from colorimetry.errors import BadInput
from colorimetry.formulas import Cmc
from colorimetry.illuminants import Viewing
from colorimetry.rule import MOST_DECIMALS, Band, Rule
from colorimetry.terms import DifferenceCheck, Requirement, Stage, Terms
from parties.actors import Actor
from parties.fields import PartnershipField
from ui.forms import NumberField, illuminant_field, observer_field, textarea

RATIOS = {
    "2:1": _("2:1, for textiles"),
    "1.3:1": _("1.3:1, for matte or lightly textured surfaces"),
    "1:1": _("1:1, for glossy or critical work"),
}


def password_field() -> forms.CharField:
    return forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )


class TermsForm(forms.Form):
    """Once valid, it has `terms`."""

    ratio = forms.ChoiceField(label=_("CMC l:c"), choices=[*RATIOS.items(), ("other", _("Other"))])
    l = NumberField(label=_("Lightness weight l"), required=False)
    c = NumberField(label=_("Chroma weight c"), required=False)
    limit = NumberField(label=_("Commercial factor"), help_text=_("The largest ΔE that passes."))
    illuminant = illuminant_field()
    observer = observer_field()
    decimals = forms.TypedChoiceField(
        label=_("Round ΔE to"),
        choices=[
            *((count, f"{10**-count:.{count}f}") for count in range(1, MOST_DECIMALS + 1)),
            ("", _("Do not round")),
        ],
        coerce=int,
        empty_value=None,
        required=False,
    )
    band_side = forms.ChoiceField(
        label=_("Marginal band"),
        choices=[
            ("", _("None")),
            ("inside", _("Just inside the limit")),
            ("outside", _("Just outside the limit")),
        ],
        required=False,
    )
    band_width = NumberField(label=_("Width of the band, in ΔE"), required=False)
    decision_stages = forms.TypedMultipleChoiceField(
        label=_("Even a pass waits for the buyer's decision on"),
        choices=[(Stage.LAB_DIP.value, _("Lab dips")), (Stage.BULK.value, _("Bulk lots"))],
        coerce=Stage,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    note = forms.CharField(
        label=_("Note to the other side"), required=False, max_length=2000, widget=textarea()
    )
    after = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=10**6)
    password = password_field()

    def __init__(self, data: Any, start: Terms, after: int = 0) -> None:
        super().__init__(data, initial=_initial(start) | {"after": after})
        for name, values in CHOICES.items():
            self.fields[name] = forms.ChoiceField(
                choices=[("", _("As the standard")), *zip(values, values, strict=True)],
                required=False,
                widget=forms.Select({"aria-label": condition_label(name)}),
            )
            self.fields[f"{name}_mismatch"] = forms.ChoiceField(
                choices=[("strict", _("Not comparable")), ("warn", _("Warn only"))],
                widget=forms.Select({"aria-label": _("If the %s differs") % condition_label(name)}),
            )
            self.fields[f"{name}_stated"] = forms.BooleanField(
                required=False,
                widget=forms.CheckboxInput(
                    {"aria-label": _("The %s must be stated") % condition_label(name)}
                ),
            )

    def condition_rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (condition_label(name), [self[name + end] for end in ("", "_mismatch", "_stated")])
            for name in CHOICES
        ]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        needed = ["l", "c"] * (data["ratio"] == "other") + ["band_width"] * bool(data["band_side"])
        for name in needed:
            if data[name] is None:
                self.add_error(name, _("Enter a number."))
        if not self.errors:
            try:
                self.terms = _terms(data)
            except BadInput as error:
                raise forms.ValidationError(str(error)) from None


def _terms(data: dict[str, Any]) -> Terms:
    is_preset = data["ratio"] in RATIOS
    weights = map(float, data["ratio"].split(":")) if is_preset else (data["l"], data["c"])
    band = Band(data["band_side"], data["band_width"]) if data["band_side"] else None
    viewing = Viewing(data["illuminant"], data["observer"])
    check = DifferenceCheck(Cmc(*weights), viewing, data["limit"], Rule(data["decimals"], band))
    requirements = tuple(
        Requirement(name, data[name], data[f"{name}_mismatch"] == "strict", data[f"{name}_stated"])
        for name in CHOICES
    )
    return Terms((check,), requirements, frozenset(data["decision_stages"]))


def _initial(terms: Terms) -> dict[str, Any]:
    check, band = terms.main, terms.main.rule.band
    ratio = f"{check.formula.l:g}:{check.formula.c:g}"
    initial: dict[str, Any] = {
        "ratio": ratio if ratio in RATIOS else "other",
        "l": check.formula.l,
        "c": check.formula.c,
        "limit": check.limit_text,
        "illuminant": check.viewing.illuminant,
        "observer": check.viewing.observer,
        "decimals": check.rule.decimals or "",
        "band_side": band.side if band else "",
        "band_width": band.width if band else None,
        "decision_stages": [stage.value for stage in terms.decision_stages],
    }
    for each in terms.requirements:
        initial[each.condition] = each.value
        initial[f"{each.condition}_mismatch"] = "strict" if each.strict else "warn"
        initial[f"{each.condition}_stated"] = each.must_be_stated
    return initial


class NewToleranceForm(TermsForm):
    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("Such as “Knitwear” or “Gloss white”.")
    )

    def __init__(self, data: Any, actor: Actor, partner: str | None) -> None:
        super().__init__(data, Terms())
        self.fields["partnership"] = PartnershipField(actor, actor.partnerships, _("With"), partner)


class SignForm(forms.Form):
    digest = forms.CharField(widget=forms.HiddenInput)
    password = password_field()


class DeclineForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=textarea())
