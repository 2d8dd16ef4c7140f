from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from parties.actors import Actor
from parties.fields import PartnershipField
from parties.models import Partnership


class PeriodForm(forms.Form):
    """Days are in UTC, like every time on a report."""

    start = forms.DateField(
        label=_("From"), required=False, widget=forms.DateInput({"type": "date"})
    )
    end = forms.DateField(label=_("To"), required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, data: Any, actor: Actor, partnerships: list[Partnership]) -> None:
        super().__init__(data)
        self.fields["partner"] = PartnershipField(actor, partnerships, _("Partner"))
        self.order_fields(["partner"])

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end < start:
            self.add_error("end", _("The period ends before it starts."))
