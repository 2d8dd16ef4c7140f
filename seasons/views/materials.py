from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from measurements.actions.materials import save_material
from parties.access import page
from parties.actors import Actor
from parties.models import Role
from seasons.forms import MaterialForm
from ui.forms import errors_on, posted
from ui.listing import Listing


@page()
def material_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    listing = Listing(
        request,
        actor.organisation.materials.all(),
        search=["name", "code"],
        sorts={"name": ["key"], "code": ["code_key"]},
        default_sort="name",
    )
    return render(request, "seasons/materials.html", {"listing": listing, "is_buyer": True})


@page("GET", "POST")
def material(request: HttpRequest, actor: Actor, pk: UUID | None = None) -> HttpResponse:
    found = get_object_or_404(actor.organisation.materials, pk=pk) if pk else None
    actor.require(Role.APPROVER)
    form = MaterialForm(posted(request), initial=vars(found) if found else None)
    if form.is_valid():
        with errors_on(form):
            save_material(actor, found, **form.cleaned_data)
            return redirect("materials")
    title = _("Edit the material") if found else _("Add a material")
    return render(request, "seasons/material.html", {"form": form, "title": title})
