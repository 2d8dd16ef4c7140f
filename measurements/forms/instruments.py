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
            "serial": _("As its files spell it, so that they are recognised."),
            "bandpass": _(
                "Files rarely say. If its own Lab is steadily 0.1 to 0.3 from Shadebook's, try "
                "“Not corrected”. The setting applies to readings from now on."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        known = CHOICES["geometry"]
        choices = [("", _("Not stated")), *zip(known, known, strict=True)]
        self.fields["geometry"].widget = forms.Select(choices=choices)
