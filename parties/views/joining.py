"""Pages for someone who is not yet in an organisation."""

from collections.abc import Callable

from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from parties.access import act_for
from parties.actions import invitations, members
from parties.actors import Actor
from parties.forms import AcceptForm, OrganisationForm
from parties.invitation_words import wording_of
from parties.models import Invitation, InvitationQuerySet, User
from parties.secrets import secret_hash
from ui.forms import errors_on, posted


def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    invitations_here = Invitation.objects.exclude(purpose=Invitation.Purpose.REFEREE)
    return accepting(request, invitations_here, secret, lambda _invitation, _actor: "home")


def accepting(
    request: HttpRequest,
    among: InvitationQuerySet,
    secret: str,
    then: Callable[[Invitation, Actor], str],
) -> HttpResponse:
    """`then` runs in the same transaction, and says where to go next."""
    found = among.open().filter(secret_hash=secret_hash(secret)).first()
    if found is None:
        return render(request, "parties/invitation_closed.html", status=404)
    user = request.user if isinstance(request.user, User) else None
    is_someone_else = user and found.email and user.email != found.email
    if is_someone_else or (not user and User.objects.filter(email=found.email).exists()):
        return render(request, "parties/invitation_sign_in.html", {"invitation": found})
    form = AcceptForm(posted(request), found, user)
    if form.is_valid():
        data = form.cleaned_data
        with errors_on(form):
            with transaction.atomic():
                joiner = user or User.objects.create_user(
                    found.email or data["email"], data["name"], data["password"]
                )
                actor = invitations.accept(
                    found,
                    joiner,
                    as_member=data.get("member"),
                    new_name=data.get("organisation", ""),
                )
                destination = then(found, actor)
            if user is None:
                login(request, joiner)
            act_for(request, actor.organisation)
            return redirect(destination)
    context = {"invitation": found, "form": form, "said": wording_of(found)}
    return render(request, "parties/invitation.html", context)


@login_required
def found_organisation(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not (isinstance(user, User) and user.is_operator):
        raise PermissionDenied(_("You need an invitation to set up or join an organisation."))
    form = OrganisationForm(posted(request))
    if form.is_valid():
        act_for(request, members.found_organisation(user, form.cleaned_data["name"]).organisation)
        return redirect("home")
    return render(request, "parties/found_organisation.html", {"form": form})
