from uuid import UUID

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from colorimetry.sentences import clauses
from parties.access import page
from parties.actors import Actor
from parties.models import Role
from tolerances import actions
from tolerances.forms import DeclineForm, NewToleranceForm, SignForm, TermsForm
from tolerances.models import Tolerance, ToleranceVersion
from ui.forms import errors_on, posted
from ui.listing import Filter, Listing

State = ToleranceVersion.State


@page()
def tolerances(request: HttpRequest, actor: Actor) -> HttpResponse:
    states = {
        state.value: (str(state.label), Q(versions__state=state))
        for state in (State.IN_FORCE, State.PROPOSED)
    }
    partner = ["partnership__buyer__name", "partnership__supplier__name"]
    listing = Listing(
        request,
        Tolerance.objects.visible_to(actor).prefetch_related("versions"),
        search=["name", *partner],
        filters=[
            Filter.on("partnership", "partner", _("Partner"), actor.partner_choices()),
            Filter("state", _("State"), states),
        ],
        sorts={"name": ["name"], "partner": [*partner, "name"]},
        default_sort="partner",
    )
    return render(request, "tolerances/list.html", {"listing": listing})


@page()
def tolerance(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = get_object_or_404(Tolerance.objects.visible_to(actor), pk=pk)
    return redirect(found.proposal() or found.in_force() or found.versions.all()[0])


@page("GET", "POST")
def new_tolerance(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require(Role.MANAGER)
    form = NewToleranceForm(posted(request), actor, request.GET.get("partner"))
    if form.is_valid():
        data = form.cleaned_data
        with errors_on(form):
            version = actions.propose_new(
                actor,
                data["partnership"],
                data["name"],
                form.terms,
                password=data["password"],
                note=data["note"],
            )
            return _proposed(request, actor, version)
    return render(request, "tolerances/propose.html", {"form": form, "number": 1})


@page("GET", "POST")
def propose(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    found = get_object_or_404(Tolerance.objects.visible_to(actor), pk=pk)
    actor.require(Role.MANAGER)
    newest = found.versions.all()[0]
    start = found.proposal() or found.in_force() or newest
    form = TermsForm(posted(request), start.terms, after=newest.number)
    if form.is_valid():
        data = {name: form.cleaned_data[name] for name in ("after", "password", "note")}
        with errors_on(form):
            return _proposed(request, actor, actions.propose(actor, found, form.terms, **data))
    context = {"form": form, "tolerance": found, "start": start, "number": newest.number + 1}
    return render(request, "tolerances/propose.html", context)


def _proposed(request: HttpRequest, actor: Actor, version: ToleranceVersion) -> HttpResponse:
    partner = version.tolerance.partnership.partner_of(actor.organisation)
    messages.success(request, _("Signed for your side. It applies once %s signs too.") % partner)
    return redirect(version)


@page()
def terms(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return _terms_page(
        request, get_object_or_404(ToleranceVersion.objects.visible_to(actor), pk=pk)
    )


@page("POST")
def sign(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = get_object_or_404(ToleranceVersion.objects.visible_to(actor), pk=pk)
    actor.require(Role.MANAGER)
    form = SignForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            actions.sign(actor, version, **form.cleaned_data)
            messages.success(request, _("Signed. These terms apply to readings from now on."))
            return redirect(version)
    return _terms_page(request, version, sign_form=form)


@page("POST")
def decline(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = get_object_or_404(ToleranceVersion.objects.visible_to(actor), pk=pk)
    actor.require(Role.MANAGER)
    form = DeclineForm(request.POST)
    if not form.is_valid():
        return _terms_page(request, version, decline_form=form)
    actions.decline(actor, version, form.cleaned_data["reason"])
    return redirect(version)


def _terms_page(
    request: HttpRequest,
    version: ToleranceVersion,
    sign_form: SignForm | None = None,
    decline_form: DeclineForm | None = None,
) -> HttpResponse:
    versions = list(version.tolerance.versions.select_related("proposed_for"))
    earlier = [each for each in versions if each.number < version.number]
    # Against the terms in force at the time or, before any were, the proposal that this answers.
    before = next((each for each in earlier if each.from_entry), earlier[0] if earlier else None)
    context = {
        "version": version,
        "versions": versions,
        "before": before,
        "clauses": clauses(version.terms, before.terms if before else None),
        "signatures": version.signatures.select_related("user", "organisation"),
        "sign_form": sign_form or SignForm(initial={"digest": version.digest}),
        "decline_form": decline_form or DeclineForm(),
    }
    return render(request, "tolerances/terms.html", context)
