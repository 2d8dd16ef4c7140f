"""Making requests in bulk, on a form or from a spreadsheet."""

from collections.abc import Sequence
from dataclasses import replace

from django.contrib import messages
from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from measurements.actions.materials import find_or_add_material
from measurements.actions.requests import Made, Wanted, made_before
from measurements.listings import standard_listing
from measurements.models import Standard
from parties.access import page
from parties.actors import Actor, Refused
from parties.models import Role
from seasons.actions import MOST_COLOURS, request_for
from seasons.forms import RequestsForm, SheetForm, SheetOptionsForm
from seasons.models import Palette
from seasons.sheets import MOST_BYTES, SheetLine, SheetReader, read_sheet
from ui.exports import export
from ui.forms import errors_on, posted
from ui.selection import ids_in, selected

_SALT = "spreadsheet of requests"


def _palette_in(request: HttpRequest, actor: Actor) -> Palette | None:
    return Palette.objects.visible_to(actor).filter(pk__in=ids_in(request.GET, "palette")).first()


def _offered(
    request: HttpRequest, actor: Actor, palette: Palette | None
) -> tuple[list[Standard], bool]:
    """The colours to choose from, and whether they are chosen already."""
    ours = Standard.objects.filter(buyer=actor.organisation, retired_at=None).order_by("key")
    if palette:
        return list(palette.standards().filter(retired_at=None)), True
    if ids := ids_in(request.GET, "standard"):
        return list(ours.filter(pk__in=ids)), True
    if request.method == "GET":
        return list(ours[:MOST_COLOURS]), False
    return list(
        ours.filter(pk__in=[e.pk for e in selected(standard_listing(request, actor))])
    ), True


@page("GET", "POST")
def new_requests(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Reached from a palette, a standard, or a list with standards ticked."""
    actor.require(Role.APPROVER)
    palette = _palette_in(request, actor)
    offered, is_chosen = _offered(request, actor, palette)
    if not offered:
        raise Refused(
            _("Select your own standards to request. If you have none, add standards first.")
        )
    initial = {"palette": palette, "colours": [str(each.pk) for each in offered] * is_chosen}
    data = request.POST if "confirm" in request.POST else None
    form = RequestsForm(data, actor, offered, initial=initial)
    if form.is_valid():
        with errors_on(form), transaction.atomic():
            made = request_for(actor, form.cleaned_data["palette"], form.wanted())
            return _done(request, made, form.cleaned_data["palette"])
    carried = [] if palette else offered
    return render(
        request, "seasons/new.html", {"form": form, "offered": carried, "palette": palette}
    )


def _done(request: HttpRequest, made: Sequence[Made], palette: Palette | None) -> HttpResponse:
    new = [each.request for each in made if each.is_new]
    old, waiting = len(made) - len(new), sum(each.waits for each in new)
    said = [ngettext("%d request made.", "%d requests made.", len(new)) % len(new)]
    if waiting:
        waits = ngettext(
            "%d of them waits until its supplier has signed the tolerance.",
            "%d of them wait until their suppliers have signed the tolerance.",
            waiting,
        )
        said.append(waits % waiting)
    if old:
        same = ngettext(
            "%d request was made before, and has not changed.",
            "%d requests were made before, and have not changed.",
            old,
        )
        said.append(same % old)
    messages.success(request, " ".join(said))
    return redirect(palette or "requests")


@page("GET", "POST")
def from_sheet(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    """The preview carries the rows along, and they are checked again when it is confirmed."""
    actor.require(Role.APPROVER)
    if "format" in request.GET:
        headings = ["Colour", "Material", "Supplier", "Due", "Reference", "Owner"]
        return export(request.GET["format"], "requests", headings, [])
    options = SheetOptionsForm(
        posted(request), actor, initial={"palette": _palette_in(request, actor)}
    )
    source = SheetForm(None if "rows" in request.POST else posted(request), request.FILES or None)
    rows, unused = [], list[str]()
    if "rows" in request.POST:
        try:
            rows = signing.loads(request.POST["rows"], salt=_SALT)
        except signing.BadSignature:
            raise Refused(_("The preview is damaged. Choose the spreadsheet again.")) from None
    elif source.is_valid():
        with errors_on(source):
            file, pasted = source.cleaned_data["file"], source.cleaned_data["pasted"]
            rows, unused = read_sheet(file.read(MOST_BYTES + 1) if file else pasted.encode())
    if not (rows and options.is_valid()):
        return render(request, "seasons/sheet.html", {"source": source, "options": options})
    lines, palette = SheetReader(actor, rows).lines(), options.cleaned_data["palette"]
    if "rows" in request.POST:
        with errors_on(options), transaction.atomic():
            wanted = _wanted(actor, lines, options.cleaned_data["tolerance"])
            return _done(request, request_for(actor, palette, wanted), palette)
    _mark_repeats(actor, lines, palette)
    context = {
        "options": options,
        "lines": sorted(lines, key=lambda each: not each.problems),
        "rows": signing.dumps(rows, salt=_SALT, compress=True),
        "unused": unused,
        "new": sum(bool(each.wanted) and not each.is_repeat for each in lines),
        "unusable": sum(not each.wanted for each in lines),
    }
    return render(request, "seasons/sheet_preview.html", context)


def _mark_repeats(actor: Actor, lines: Sequence[SheetLine], palette: Palette | None) -> None:
    wanted = [each.wanted for each in lines if each.wanted]
    before = made_before(actor, wanted, palette.on_board() if palette else None)
    for line in lines:
        earlier = before.get(line.wanted.key) if line.wanted else None
        if earlier and (earlier.is_planned or not earlier.is_open):
            line.is_repeat, line.notes = (
                True,
                [_("This was requested before, and will not change.")],
            )


def _wanted(actor: Actor, lines: Sequence[SheetLine], tolerance: str) -> list[Wanted]:
    wanted = [each.wanted for each in lines if each.wanted]
    new = {each.material for each in wanted if each.material and not each.material.key}
    saved = {each: find_or_add_material(actor, each.name) for each in new}
    return [
        replace(
            each,
            material=each.material and saved.get(each.material, each.material),
            tolerance=each.tolerance or tolerance,
        )
        for each in wanted
    ]
