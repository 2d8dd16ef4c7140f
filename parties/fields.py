from typing import Any

from django import forms
from django.utils.translation import gettext as _

from parties.actors import Actor
from parties.models import Partnership


class PartnershipField(forms.TypedChoiceField):
    """Among several partners none is preselected: a slip would show one another's work."""

    def __init__(
        self, actor: Actor, among: list[Partnership], label: Any, initial: str | None = None
    ) -> None:
        prompt = [("", _("Choose…"))] if len(among) > 1 else []
        super().__init__(
            label=label,
            choices=[*prompt, *actor.partner_choices(among)],
            coerce={str(each.pk): each for each in among}.get,
            initial=initial,
        )
