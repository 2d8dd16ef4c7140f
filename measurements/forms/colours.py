from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from colorimetry.errors import BadInput
from colorimetry.formats.backings import SYMBOLS
from colorimetry.formats.typed import HEADINGS, Typed, split_values
from colorimetry.illuminants import Viewing
from ui.forms import NumberField, textarea


class ColourForm(forms.Form):
    """A colour in any form. Once valid, it has `reading`."""

    space = forms.ChoiceField(
        label=_("Values"),
        choices=[
            *((key, ", ".join(names)) for key, names in HEADINGS.items()),
            ("spectrum", _("Spectrum")),
        ],
    )
    first = NumberField(label="L*", required=False)
    second = NumberField(label="a*", required=False)
    third = NumberField(label="b*", required=False)
    start = forms.IntegerField(
        label=_("First wavelength, nm"), initial=400, required=False, min_value=300, max_value=400
    )
    step = forms.TypedChoiceField(
        label=_("Step"),
        choices=[(nm, f"{nm} nm") for nm in (10, 5, 20, 1)],
        coerce=int,
        required=False,
    )
    spectrum = forms.CharField(
        label=_("Reflectance in percent"),
        required=False,
        max_length=20_000,
        widget=textarea(4),
        help_text=_("Give one value for each wavelength, separated by spaces."),
    )
    R0 = NumberField(label=_("Over black, R0"), required=False)
    Rw = NumberField(label=_("Over white, Rw"), required=False)
    Rinf = NumberField(label=_("Opaque pile, Rinf"), required=False)
    Rb = NumberField(label=_("The white alone, Rb"), required=False)

    def viewing(self) -> Viewing:
        raise NotImplementedError

    def backing_fields(self) -> list[forms.BoundField]:
        return [self[symbol] for symbol in SYMBOLS]

    def has_backings(self) -> bool:
        return any(field.value() for field in self.backing_fields())

    def typed(self) -> Typed:
        data = self.cleaned_data
        values: list[Any] = [data[name] for name in ("first", "second", "third")]
        return Typed(
            data["space"],
            split_values(data["spectrum"]) if data["space"] == "spectrum" else values,
            self.viewing(),
            data["start"] or 400,
            data["step"] or 10,
            {symbol: data[symbol] for symbol in SYMBOLS if data[symbol] is not None},
        )

    def clean(self) -> None:
        try:
            if not self.errors:
                self.reading = self.typed().reading()
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None
