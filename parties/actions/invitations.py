from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from audit import clock
from audit.kinds import Kind
from audit.ledger import Event
from audit.models import Log
from parties import outbox
from parties.actions.members import found_organisation, lock_organisation
from parties.actors import Actor, Refused
from parties.invitation_words import wording_of
from parties.models import Invitation, Member, Partnership, Role, User
from parties.secrets import new_secret, secret_hash

LIFETIME = timedelta(days=14)


def _create(route: str = "invitation", **fields: Any) -> tuple[Invitation, str]:
    secret = new_secret()
    invitation = Invitation.objects.create(
        secret_hash=secret_hash(secret), expires_at=clock.now() + LIFETIME, **fields
    )
    return invitation, settings.SITE_URL + reverse(route, args=[secret])


@transaction.atomic
def invite(
    actor: Actor,
    purpose: Invitation.Purpose,
    email: str,
    role: Role = Role.MANAGER,
    *,
    route: str = "invitation",
) -> tuple[Invitation, str]:
    """Returns the invitation and its link, which is also mailed if mail is set up."""
    actor.require(Role.MANAGER)
    email = email.strip().lower()
    is_colleague = purpose == Invitation.Purpose.COLLEAGUE
    if is_colleague and actor.organisation.members.current().filter(user__email=email).exists():
        raise Refused(_("%s is already a member.") % email)
    same = {"purpose": purpose, "organisation": actor.organisation, "email": email}
    if purpose != Invitation.Purpose.REFEREE:  # A lab may be asked into several cases.
        Invitation.objects.open().filter(**same).update(revoked_at=clock.now())
    invitation, link = _create(route, **same, invited_by=actor.user, role=role)
    outbox.post(
        email,
        _("%s invites you to Shadebook") % actor.organisation,
        f"{wording_of(invitation).text}\n\n{link}\n\n{_('The link works once, for 14 days.')}",
    )
    facts = {"invitation": invitation.pk, "purpose": purpose, "role": role.name.lower()}
    actor.log(Event(actor.organisation.pk, Kind.INVITATION_SENT, facts))
    return invitation, link


@transaction.atomic
def invite_founder() -> tuple[Invitation, str]:
    """For the operator: a link that sets up a new organisation. It replaces any unused one."""
    purpose = Invitation.Purpose.FOUNDER
    Invitation.objects.open().filter(purpose=purpose).update(revoked_at=clock.now())
    return _create(purpose=purpose)


@transaction.atomic
def revoke(actor: Actor, invitation: Invitation) -> None:
    actor.require(Role.MANAGER)
    still_open = Invitation.objects.open().filter(pk=invitation.pk, organisation=actor.organisation)
    if not still_open.update(revoked_at=clock.now()):
        raise Refused(_("That invitation is no longer open."))
    actor.log(Event(actor.organisation.pk, Kind.INVITATION_REVOKED, {"invitation": invitation.pk}))


@transaction.atomic
def accept(
    invitation: Invitation, user: User, *, as_member: Member | None = None, new_name: str = ""
) -> Actor:
    """A supplier or referee accepts for an organisation that they manage, or for a new one."""
    if invitation.email and invitation.email != user.email:
        raise Refused(_("This invitation is for another email address."))
    if not Invitation.objects.open().filter(pk=invitation.pk).update(accepted_at=clock.now()):
        raise Refused(_("This invitation has been used or has expired. Ask for a new one."))
    if invitation.purpose == Invitation.Purpose.COLLEAGUE:
        return _join(invitation, user)
    actor = Actor(as_member) if as_member else found_organisation(user, new_name)
    if invitation.purpose == Invitation.Purpose.SUPPLIER:
        _form_partnership(invitation, actor)
    return actor


def _join(invitation: Invitation, user: User) -> Actor:
    member, is_new = Member.objects.get_or_create(
        organisation=invitation.organisation, user=user, defaults={"role": invitation.role}
    )
    if is_back := member.removed_at is not None:
        member.role, member.removed_at = invitation.role, None
        member.save()
    actor = Actor(member)
    if is_new or is_back:
        facts = {"invitation": invitation.pk, "role": Role(member.role).name.lower()}
        actor.log(Event(actor.organisation.pk, Kind.MEMBER_JOINED, facts))
    return actor


def _form_partnership(invitation: Invitation, actor: Actor) -> None:
    actor.require(Role.MANAGER)
    buyer, supplier = invitation.organisation, actor.organisation
    if buyer is None or buyer == supplier:
        raise Refused(_("An organisation cannot supply itself."))
    lock_organisation(supplier)
    if Partnership.objects.filter(buyer=buyer, supplier=supplier, ended_at=None).exists():
        raise Refused(_("You already supply %s.") % buyer)
    log = Log.objects.create()
    Partnership.objects.create(pk=log.pk, buyer=buyer, supplier=supplier)
    facts = {
        "buyer": {"id": buyer.pk, "name": buyer.name},
        "supplier": {"id": supplier.pk, "name": supplier.name},
        "invited_by": invitation.invited_by_id,
    }
    actor.log(Event(log.pk, Kind.PARTNERSHIP_FORMED, facts))
