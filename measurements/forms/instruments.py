from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from colorimetry.conditions import CHOICES
from measurements.models import Instrument


class InstrumentForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Instrument
        fields = ["model", "serial", "geometry", "bandpass", "calibrated_at"]
        widgets = {
            "calibrated_at": forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
        }
        help_texts = {
            "serial": _(
                "Write it exactly as the instrument's files do, so that Shadebook recognises them."
            ),
            "bandpass": _(
                "Most files do not state this. If the instrument's own Lab values always "
                "differ from Shadebook's by 0.1 to 0.3, try “Not corrected”. The setting "
                "applies only to new readings."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        known = CHOICES["geometry"]
        choices = [("", _("Not stated")), *zip(known, known, strict=True)]
        self.fields["geometry"].widget = forms.Select(choices=choices)
