from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from parties.access import page
from parties.actions import members
from parties.actors import Actor
from parties.forms import TokenForm
from parties.models import Token
from ui.forms import posted


@page("GET", "POST")
def account(request: HttpRequest, actor: Actor) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        secret = members.create_token(actor, form.cleaned_data["name"])
        form = TokenForm()
    tokens = Token.objects.live().filter(member=actor.member).order_by("created_at")
    return render(
        request, "parties/account.html", {"form": form, "secret": secret, "tokens": tokens}
    )


@page("POST")
def revoke_token(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    members.revoke_token(actor, get_object_or_404(actor.member.tokens, pk=pk))
    messages.success(request, _("The token no longer works."))
    return redirect("account")
