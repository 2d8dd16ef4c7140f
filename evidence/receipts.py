"""Holds evidence against a receipt that a party kept."""

from colorimetry.i18n import gettext as _
from evidence import bundle, endorsements
from evidence.bundle import Bundle
from evidence.checkpoints import Checkpoint
from evidence.entries import Header
from evidence.record import Record


def receipt_fault(
    evidence: Bundle, record: Record, checkpoint: Checkpoint, receipt: Checkpoint, key: bytes | None
) -> str:
    """`key` is one that the reader trusts already."""
    if receipt.log != checkpoint.log:
        return _("The receipt is for another ledger.")
    if receipt.number > checkpoint.number:
        return _(
            "The receipt is for entry %d, but this evidence ends at entry %d. Ask for new "
            "evidence. If the new evidence also ends too early, entries were removed."
        ) % (receipt.number, checkpoint.number)
    if receipt.number < 1 or record.hashes[receipt.number - 1] != receipt.head:
        said = _("History was rewritten: entry %d is not the one in your receipt.")
        return said % receipt.number
    # After a change of key, the evidence also holds the earlier public keys.
    named = bundle.KEY if receipt.key == checkpoint.key else f"keys/{receipt.key}.pub"
    if named not in evidence.members:
        said = _("The receipt was signed with the key %s, which this evidence does not know.")
        return said % receipt.key
    if not receipt.is_signed_by(its_key := bytes.fromhex(evidence[named].decode())):
        return _("The receipt's signature is not valid.")
    signed_for = endorsements.from_bytes(evidence.members.get(bundle.ENDORSEMENTS, b"[]"))
    if evidence.public_key not in {key, *endorsements.vouched_for(its_key, signed_for)}:
        return _(
            "This evidence is signed with the key %(new)s. Your receipt is signed with the key "
            "%(old)s, which never signed for that key, so the evidence may be forged. If the "
            "server's key was changed under the first release of Shadebook, get the new public "
            "key from a source that you trust, and give it with --key."
        ) % {"new": checkpoint.key, "old": receipt.key}
    return ""


def receipt_reach(receipt: Checkpoint, checkpoint: Checkpoint, report: Header) -> list[str]:
    said = (
        _("The report is entry %(number)d, so your receipt covers it.")
        if report.number <= receipt.number
        else _(
            "The report came after your receipt: it is entry %(number)d, of %(time)s. The "
            "receipt does not cover the report, so only the server's signature supports it."
        )
    )
    return [
        _("Nothing up to entry %d has changed since your receipt of %s.")
        % (receipt.number, receipt.time),
        _("Your receipt reaches entry %d of %d.") % (receipt.number, checkpoint.number),
        said % {"number": report.number, "time": report.time},
    ]
