"""Turns a signed-in request into an actor."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from time import time
from typing import Any, Concatenate

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from colorimetry.errors import BadInput
from parties.actors import Actor, TooOften
from parties.models import Organisation, User
from ui.languages import in_english
from ui.retelling import retold

_SESSION_KEY = "organisation"
_MOST_PASSWORDS_A_MINUTE = 20

Page = Callable[Concatenate[HttpRequest, Actor, ...], HttpResponseBase]
View = Callable[..., HttpResponseBase]


def act_for(request: HttpRequest, organisation: Organisation) -> None:
    request.session[_SESSION_KEY] = str(organisation.pk)


def page(*methods: str) -> Callable[[Page], View]:
    """A view for members, which is handed the actor. It takes GET unless told otherwise."""

    def decorate(view: Page) -> View:
        @login_required
        @require_http_methods(methods or ["GET", "HEAD"])
        @wraps(view)
        def with_actor(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            assert isinstance(request.user, User)
            members = request.user.memberships.current().order_by("joined_at")
            memberships = list(members.select_related("organisation"))
            if not memberships:
                return redirect("found_organisation")
            chosen = request.session.get(_SESSION_KEY)
            current = (each for each in memberships if str(each.organisation_id) == chosen)
            actor = Actor(next(current, memberships[0]))
            request.__dict__["acting"] = {"actor": actor, "memberships": memberships}
            if actor.lacks_second_factor:
                messages.info(
                    request,
                    _("%s requires two-factor sign-in. Set it up to continue.")
                    % actor.organisation,
                )
                return redirect("mfa_activate_totp")
            try:
                if any(value for name, value in request.POST.items() if name.endswith("password")):
                    _count_password_try(actor)
                # An export is the same file for everyone.
                with in_english() if "format" in request.GET else nullcontext():
                    return view(request, actor, **arguments)
            except BadInput as refusal:
                # A button with no form of its own, most likely pressed on a page gone stale.
                messages.error(request, retold(str(refusal)))
                return back(request)

        return with_actor

    return decorate


def _count_password_try(actor: Actor) -> None:
    """Here, because a refused signature rolls back all that its action wrote."""
    key = f"signing:{actor.user.pk}:{time() // 60}"
    cache.set(key, tries := cache.get(key, 0) + 1, 120)
    if tries > _MOST_PASSWORDS_A_MINUTE:
        raise TooOften(_("Too many tries. Wait a minute, then try again."))


def back(request: HttpRequest, fallback: str = "home") -> HttpResponse:
    """To the page named in the form's `next`, or else the one that the form was on."""
    url = request.POST.get("next") or request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(url, {request.get_host()}) and "/" in url
    return redirect(url if is_ours else fallback)


def context_processor(request: HttpRequest) -> dict[str, Any]:
    return dict(request.__dict__.get("acting", {}))
