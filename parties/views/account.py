from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from parties.access import page
from parties.actions import integrations, members
from parties.actors import Actor
from parties.forms import NoticesForm, TokenForm
from parties.models import Token
from ui.forms import posted


@page("GET", "POST")
def account(request: HttpRequest, actor: Actor) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        data = form.cleaned_data
        _token, secret = integrations.create_token(
            actor, data["name"], can_write=not data["read_only"], days=data["days"]
        )
        form = TokenForm()
    tokens = Token.objects.live().filter(member=actor.member).order_by("created_at")
    notices = NoticesForm(initial=vars(actor.user)) if settings.SENDS_MAIL else None
    context = {"form": form, "secret": secret, "tokens": tokens, "notices": notices}
    return render(request, "parties/account.html", context)


@page("POST")
def choose_notices(request: HttpRequest, actor: Actor) -> HttpResponse:
    if (form := NoticesForm(request.POST)).is_valid():
        members.choose_notices(actor, **form.cleaned_data)
        messages.success(request, _("Saved."))
    return redirect("account")


@page("POST")
def revoke_token(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    integrations.revoke_token(actor, get_object_or_404(actor.member.tokens, pk=pk))
    messages.success(request, _("The token no longer works."))
    return redirect("account")
