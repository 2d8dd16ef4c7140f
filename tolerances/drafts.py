"""Terms that are being written, and are not yet signed by anyone."""

from contextlib import suppress

from django.core import signing
from django.http import HttpRequest
from django.urls import reverse

from colorimetry.judging.presets import presets
from colorimetry.judging.terms import Terms
from parties.actors import Actor
from tolerances.forms.terms import TermsForm
from tolerances.models import HouseTerms, Tolerance, lamps_for
from ui.forms import posted

_SALT = "draft terms"


def draft_of(request: HttpRequest, actor: Actor, of: Tolerance | HouseTerms | None) -> TermsForm:
    """Starting from a preset or a suggestion in the URL, or else from the latest version."""
    start = (of.latest() if isinstance(of, Tolerance) else of).terms if of else Terms()
    lamps = lamps_for(actor, start)
    if preset := presets().get(request.GET.get("preset", "")):
        start = preset.terms
    with suppress(signing.BadSignature):
        start = Terms.from_json(signing.loads(request.GET.get("suggested", ""), salt=_SALT))
    return TermsForm(posted(request), start, lamps)


def suggestion_url(tolerance: Tolerance, terms: Terms, note: str) -> str:
    suggested = signing.dumps(terms.to_json(), salt=_SALT, compress=True)
    return reverse("propose", args=[tolerance.pk], query={"suggested": suggested, "note": note})
