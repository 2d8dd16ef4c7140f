"""Bearer tokens for the API."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from parties.actors import Actor
from parties.models import Token, User
from parties.secrets import secret_hash


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Actor] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        tokens = Token.objects.live().select_related("member__user", "member__organisation")
        token = tokens.filter(secret_hash=secret_hash(secret.strip())).first()
        if token is None:
            raise AuthenticationFailed(
                _("The token is unknown, expired or revoked. Make a new one.")
            )
        return token.member.user, Actor(token.member, token)

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class MayAct(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(actor := request.auth, Actor) or actor.token is None:
            return False
        if actor.lacks_second_factor:
            raise PermissionDenied(_("The token's owner must set up two-factor sign-in first."))
        if request.method not in SAFE_METHODS and not actor.token.can_write:
            raise PermissionDenied(_("This token may only read."))
        return True


def actor_of(request: Request) -> Actor:
    actor: Any = request.auth
    assert isinstance(actor, Actor)
    return actor


class BearerTokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
