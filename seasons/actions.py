"""A buyer's palettes. Each action locks the buyer first."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from audit.kinds import Kind
from audit.ledger import Event
from colorimetry.formats.text import tidy
from evidence.lots.rounds import RequestState
from measurements.actions.requests import Made, Wanted, make_requests
from measurements.models import Request, Standard
from parties.actions.members import lock_organisation
from parties.actors import Actor, Refused
from parties.models import Role
from seasons.models import Palette, PaletteColour, PaletteRequest

MOST_COLOURS = 2000


def _lock(actor: Actor, *owned: Palette | Standard | Request) -> None:
    actor.require(Role.APPROVER)
    for buyer in {each.buyer_id for each in owned}:
        actor.require(Role.APPROVER, buyer)
    lock_organisation(actor.organisation)


@transaction.atomic
def add_to_palette(actor: Actor, name: str, standards: Sequence[Standard]) -> Palette:
    """At its end. A palette with a new name is made first."""
    _lock(actor, *standards)
    if not (name := tidy(name)):
        raise Refused(_("A palette needs a name."))
    ours = Palette.objects.visible_to(actor)
    palette = ours.filter(name__iexact=name).first() or ours.create(
        buyer=actor.organisation, name=name
    )
    _arrange(palette, [*palette.standards(), *standards])
    return palette


@transaction.atomic
def arrange_palette(
    actor: Actor, palette: Palette, name: str, standards: Sequence[Standard]
) -> None:
    """Gives it this name, and these standards in this order. No request changes."""
    _lock(actor, palette, *standards)
    others = Palette.objects.visible_to(actor).exclude(pk=palette.pk)
    if not tidy(name) or others.filter(name__iexact=tidy(name)).exists():
        raise Refused(_("A palette needs a name that no other palette has."))
    palette.name = tidy(name)
    palette.save()
    _arrange(palette, standards)


def _arrange(palette: Palette, standards: Sequence[Standard]) -> None:
    if len(distinct := dict.fromkeys(standards)) > MOST_COLOURS:
        raise Refused(_("A palette can have up to %d colours.") % MOST_COLOURS)
    palette.colours.all().delete()
    PaletteColour.objects.bulk_create(
        PaletteColour(palette=palette, standard=each, position=at)
        for at, each in enumerate(distinct)
    )


@transaction.atomic
def delete_palette(actor: Actor, palette: Palette) -> None:
    """Its standards and requests stay."""
    _lock(actor, palette)
    palette.delete()


@transaction.atomic
def request_for(actor: Actor, palette: Palette | None, wanted: Sequence[Wanted]) -> list[Made]:
    """A colour that the palette lacks is added to it."""
    if palette is None:
        return make_requests(actor, wanted)
    _lock(actor, palette)
    made = make_requests(actor, wanted, palette.on_board())
    _link(palette, [each.request for each in made])
    return made


@transaction.atomic
def carry_over(actor: Actor, requests: Sequence[Request], palette: Palette) -> None:
    """Their approvals count for this palette too, and the supplier is not asked again."""
    _lock(actor, palette, *requests)
    current = list(Request.objects.filter(pk__in=[each.pk for each in requests]).for_display())
    if other := next((each for each in current if each.state != RequestState.APPROVED), None):
        raise Refused(_("%s is not approved, so it cannot be carried over.") % other)
    _link(palette, current, is_carried_over=True)
    facts = {"name": palette.name, "requests": [each.pk for each in current]}
    actor.log(Event(actor.organisation.pk, Kind.APPROVAL_CARRIED_OVER, facts))


def _link(palette: Palette, requests: Sequence[Request], *, is_carried_over: bool = False) -> None:
    _arrange(palette, [*palette.standards(), *(each.standard for each in requests)])
    PaletteRequest.objects.bulk_create(
        (
            PaletteRequest(palette=palette, request=e, is_carried_over=is_carried_over)
            for e in requests
        ),
        ignore_conflicts=True,
        batch_size=1000,
    )
