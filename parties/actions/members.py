from django.db import transaction
from django.utils.translation import gettext as _

from audit import clock
from audit.kinds import Kind
from audit.ledger import Event
from audit.models import Log
from parties.actors import Actor, Refused
from parties.models import Member, Organisation, Partnership, Role, Token, User
from parties.secrets import new_secret, secret_hash


@transaction.atomic
def found_organisation(user: User, name: str) -> Actor:
    organisation = Organisation.objects.create(pk=Log.objects.create().pk, name=name)
    actor = Actor(Member.objects.create(organisation=organisation, user=user, role=Role.MANAGER))
    actor.log(Event(organisation.pk, Kind.ORGANISATION_FOUNDED, {"name": name}))
    return actor


def lock_organisation(organisation: Organisation) -> None:
    """Let one change to its members or standards through at a time. Take it before any chain."""
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)


def lock_partnership(partnership: Partnership) -> None:
    """Let one numbering of its cases or reports through at a time. Take it before its chain."""
    Partnership.objects.select_for_update(no_key=True).get(pk=partnership.pk)


@transaction.atomic
def change_settings(actor: Actor, **settings: object) -> None:
    actor.require(Role.MANAGER)
    Organisation.objects.filter(pk=actor.organisation.pk).update(**settings)
    actor.log(Event(actor.organisation.pk, Kind.SETTINGS_CHANGED, settings))


@transaction.atomic
def change_role(actor: Actor, member: Member, role: Role) -> None:
    actor.require(Role.MANAGER, member.organisation_id)
    lock_organisation(actor.organisation)
    other_managers = actor.organisation.members.filter(role=Role.MANAGER).exclude(pk=member.pk)
    if role < Role.MANAGER and not other_managers.exists():
        raise Refused(_("An organisation needs a manager. Make someone else one first."))
    member.role = role
    member.save(update_fields=["role"])
    facts = {"user": member.user_id, "role": role.name.lower()}
    actor.log(Event(actor.organisation.pk, Kind.MEMBER_ROLE_CHANGED, facts))


@transaction.atomic
def create_token(actor: Actor, name: str) -> str:
    """Returns the secret, which cannot be had again."""
    secret = f"sb_{new_secret()}"
    token = Token.objects.create(member=actor.member, name=name, secret_hash=secret_hash(secret))
    actor.log(Event(actor.organisation.pk, Kind.TOKEN_CREATED, {"created": token.pk}))
    return secret


@transaction.atomic
def revoke_token(actor: Actor, token: Token) -> None:
    if actor.member.tokens.filter(pk=token.pk, revoked_at=None).update(revoked_at=clock.now()):
        actor.log(Event(actor.organisation.pk, Kind.TOKEN_REVOKED, {"revoked": token.pk}))
