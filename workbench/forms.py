from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from colorimetry.formulas import usual_formulas
from ui.forms import NumberField, illuminant_field, observer_field


class SortForm(forms.Form):
    file = forms.FileField(
        label=_("Readings"),
        help_text=_("Any file that Shadebook reads, up to 10 MB. No standard is needed."),
    )
    limit = NumberField(
        label=_("Largest ΔE between pieces"), initial=0.5, min_value=0.01, max_value=100
    )
    formula = forms.ChoiceField(label=_("Formula"))
    block = NumberField(
        label=_("Width of a 555 block"),
        required=False,
        min_value=0.01,
        max_value=100,
        help_text=_("Leave this empty to use the largest ΔE."),
    )
    illuminant = illuminant_field()
    observer = observer_field()

    def __init__(self, data: Any, files: Any, *, needs_file: bool) -> None:
        super().__init__(data, files)
        usual = [(each.spelling, str(each)) for each in usual_formulas() if each.name == "cmc"]
        self.fields["formula"].choices = usual  # type: ignore[attr-defined]
        if not needs_file:
            del self.fields["file"]
