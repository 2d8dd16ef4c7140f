from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q, Value
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from evidence.lots.rounds import RequestState
from measurements.listings import standard_listing
from measurements.models import Request, Standard, Upload
from measurements.models.requests import LIVE, RequestQuerySet
from parties.access import page
from parties.actors import Actor, Refused
from parties.models import Role
from seasons import actions
from seasons.board import Board
from seasons.forms import PaletteForm, PaletteNameForm
from seasons.lines import lines_of
from seasons.listings import request_listing
from seasons.models import Palette, PaletteRequest
from seasons.views.requests import export_requests
from ui.forms import errors_on, posted
from ui.listing import Listing
from ui.selection import MOST_SELECTED, selected, ticked_ids


def _find(actor: Actor, pk: UUID) -> Palette:
    return get_object_or_404(Palette.objects.visible_to(actor), pk=pk)


@page()
def palette_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    listing = Listing(
        request,
        Palette.objects.visible_to(actor).annotate(size=Count("colours")),
        search=["name"],
        sorts={"name": ["name"], "made": ["created_at"]},
        default_sort="-made",
    )
    return render(request, "seasons/palettes.html", {"listing": listing, "is_buyer": True})


@page()
def board(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponseBase:
    palette, listing = _find(actor, pk), request_listing(request, actor)
    listing.everything = listing.everything.filter(palette.on_board())
    listing.filters = [each for each in listing.filters if each.name != "palette"]
    if "format" in request.GET:
        return export_requests(actor, listing, palette.name)
    context = {
        "palette": palette,
        "listing": listing,
        "board": Board(actor, palette, listing),
        "to_carry_over": _to_carry_over(palette).count() if actor.can_decide else 0,
    }
    return render(request, "seasons/board.html", context)


def _to_carry_over(palette: Palette) -> RequestQuerySet:
    """Approvals in other palettes, for cells of this board that are empty."""
    elsewhere = Request.objects.filter(
        LIVE,
        Exists(PaletteRequest.objects.filter(request=OuterRef("pk")).exclude(palette=palette)),
        ~palette.own(),
        standard__in=palette.colours.values("standard"),
        state=RequestState.APPROVED,
    )
    nobody = Value(UUID(int=0))
    cell = Request.objects.alias(fabric=Coalesce("material", nobody)).filter(
        ~Q(state=RequestState.DROPPED),
        palette_links__palette=palette,
        standard=OuterRef("standard"),
        partnership=OuterRef("partnership"),
        fabric=Coalesce(OuterRef("material"), nobody),
    )
    return elsewhere.filter(~Exists(cell))


@page("GET", "POST")
def carry_over(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    palette = _find(actor, pk)
    actor.require(Role.APPROVER)
    offered = _to_carry_over(palette).for_display().order_by("standard__key", "material__key")
    if request.method == "POST":
        if not (chosen := list(offered.filter(pk__in=ticked_ids(request)))):
            raise Refused(_("Select the approvals to carry over."))
        actions.carry_over(actor, chosen, palette)
        return redirect(palette)
    context = {"palette": palette, "lines": lines_of(actor, list(offered[:MOST_SELECTED]))}
    return render(request, "seasons/carry_over.html", context | {"is_buyer": True})


@page("POST")
def add_to_palette(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Reached from an upload or a list with standards ticked, and then again with the name."""
    actor.require(Role.APPROVER)
    ours, suggested = Standard.objects.filter(buyer=actor.organisation), ""
    if upload := actor.organisation.uploads.filter(pk__in=ticked_ids(request, "upload")).first():
        ids, suggested = _standards_in(upload), upload.file_name.rpartition(".")[0]
    elif "name" in request.POST:
        ids = ticked_ids(request)
    else:
        ids = [each.pk for each in selected(standard_listing(request, actor))]
    found = ours.in_bulk(ids)
    if not (chosen := [found[each] for each in ids if each in found]):
        raise Refused(_("Select your own standards to add to a palette."))
    form = PaletteNameForm(
        request.POST if "name" in request.POST else None, initial={"name": suggested}
    )
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.add_to_palette(actor, form.cleaned_data["name"], chosen))
    context = {"form": form, "standards": chosen, "palettes": Palette.objects.visible_to(actor)}
    return render(request, "seasons/add_to_palette.html", context)


def _standards_in(upload: Upload) -> list[UUID]:
    """In the file's order. The first release did not note those that were unchanged."""
    changed = Standard.objects.filter(versions__upload=upload).order_by("key")
    noted = map(UUID, upload.feedback.get("standards", ()))
    return list(dict.fromkeys([*noted, *changed.values_list("pk", flat=True)]))


@page("GET", "POST")
def edit(request: HttpRequest, actor: Actor, pk: UUID | None = None) -> HttpResponse:
    palette = _find(actor, pk) if pk else None
    actor.require(Role.APPROVER)
    if palette and "delete" in request.POST:
        actions.delete_palette(actor, palette)
        return redirect("palettes")
    colours = "\n".join(each.name for each in palette.standards()) if palette else ""
    form = PaletteForm(posted(request), actor, initial={"name": palette or "", "colours": colours})
    if form.is_valid():
        with errors_on(form):
            saving = palette or Palette(buyer=actor.organisation)
            actions.arrange_palette(
                actor, saving, form.cleaned_data["name"], form.cleaned_data["colours"]
            )
            return redirect(saving)
    title = _("Edit the palette") if palette else _("New palette")
    return render(
        request, "seasons/palette.html", {"form": form, "palette": palette, "title": title}
    )
