"""“Check only”. Its files wait in the cache for an hour, for their sender's eyes alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from uuid import UUID, uuid4

from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from colorimetry.formats import rolls
from measurements import exports
from measurements.actions import uploads
from measurements.processing.trial import MOST_BYTES, Trial, try_out
from measurements.views.asking import Asking
from parties.access import page
from parties.actors import Actor, Refused
from ui.exports import export

MOST_SHOWN = 500
KEPT_SECONDS = 3600


@dataclass
class Document:
    name: str
    content: bytes
    answers: dict[str, str]


def _keep(actor: Actor, pk: UUID, purpose: uploads.Purpose, documents: list[Document]) -> None:
    cache.set(f"check:{actor.member.pk}:{pk}", (purpose, documents), KEPT_SECONDS)


def start_check(
    actor: Actor,
    files: Iterable[tuple[str, bytes]],
    purpose: uploads.Purpose,
    answers: Mapping[str, str],
) -> HttpResponse:
    documents = [Document(name, content, dict(answers)) for name, content in files]
    if sum(len(each.content) for each in documents) > MOST_BYTES:
        raise Refused(
            _("To check without sending, use a file of up to 5 MB. Export fewer readings.")
        )
    _keep(actor, pk := uuid4(), purpose, documents)
    return redirect("check", pk)


@page("GET", "POST")
def check(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponseBase:
    kept = cache.get(f"check:{actor.member.pk}:{pk}")
    if kept is None:
        detail = _(
            "The result of a check is kept for one hour. Only the person who made it can open it."
        )
        return render(
            request, "error.html", {"title": _("Not found"), "detail": detail}, status=404
        )
    purpose, documents = kept
    if "send" in request.POST:
        sent = [
            uploads.receive(actor, each.content, each.name, purpose, each.answers)
            for each in documents
        ]
        return redirect(sent[0].upload if len(sent) == 1 else "uploads")
    trials = [(each, try_out(actor, each.content, purpose, each.answers)) for each in documents]
    if "format" in request.GET:
        return export_trials(request, [trial for _document, trial in trials])
    context = {"purpose": purpose, "trials": trials, "most_shown": MOST_SHOWN}
    if asking := next((pair for pair in trials if pair[1].questions), None):
        document, trial = asking
        asked = Asking(request, trial.questions, lambda: document.content, document.answers)
        if answers := rolls.as_stored(asked.answers or {}):
            document.answers |= answers
            uploads.remember(actor, trial.layout, answers)
            _keep(actor, pk, purpose, documents)
            return redirect("check", pk)
        if saved := asked.saved:
            return saved
        context |= asked.context | {"preview": trial.preview}
    return render(request, "measurements/check.html", context)


def export_trials(request: HttpRequest, trials: list[Trial]) -> HttpResponseBase:
    headings = [_("Batch"), _("Standard"), _("Verdict"), *exports.result_headings(), _("Notes")]
    rows = (
        [
            each.name,
            each.standard,
            each.verdict.outcome.label,
            *exports.result_cells(each.main),
            " ".join(each.notes),
        ]
        for trial in trials
        for each in trial.results
    )
    return export(request.GET.get("format"), "check", headings, rows)
