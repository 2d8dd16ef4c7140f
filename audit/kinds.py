from django.db import models
from django.utils.translation import gettext_lazy as _


class Kind(models.TextChoices):
    """What a ledger entry records. The values are part of the format, and never change."""

    ORGANISATION_FOUNDED = "organisation.founded", _("Organisation set up")
    INVITATION_SENT = "invitation.sent", _("Invitation made")
    INVITATION_REVOKED = "invitation.revoked", _("Invitation revoked")
    MEMBER_JOINED = "member.joined", _("Member joined")
    MEMBER_ROLE_CHANGED = "member.role_changed", _("Member's role changed")
    TOKEN_CREATED = "token.created", _("API token made")
    TOKEN_REVOKED = "token.revoked", _("API token revoked")
    PARTNERSHIP_FORMED = "partnership.formed", _("Partnership formed")
    TOLERANCE_PROPOSED = "tolerance.proposed", _("Terms proposed and signed")
    TOLERANCE_SIGNED = "tolerance.signed", _("Terms countersigned")
    TOLERANCE_DECLINED = "tolerance.declined", _("Terms declined")
    TOLERANCE_WITHDRAWN = "tolerance.withdrawn", _("Proposal withdrawn")
    STANDARD_VERSION_ADDED = "standard.version_added", _("Standard recorded")
    STANDARD_RETIRED = "standard.retired", _("Standard retired")
    STANDARD_REINSTATED = "standard.reinstated", _("Standard brought back")
    LAMP_VERSION_ADDED = "lamp.version_added", _("Lamp recorded")
    SETTINGS_CHANGED = "organisation.settings_changed", _("Settings changed")
    INSTRUMENT_CHANGED = "instrument.changed", _("Instrument's settings changed")
    ASSIGNMENT_ISSUED = "assignment.issued", _("Standard issued")
    ASSIGNMENT_OFFERED = "assignment.offered", _("Change of standard or tolerance offered")
    ASSIGNMENT_ACCEPTED = "assignment.accepted", _("Change accepted")
    ASSIGNMENT_DECLINED = "assignment.declined", _("Change declined")
    UPLOAD_ARRIVED = "upload.arrived", _("Readings received")
    UPLOAD_ANSWERED = "upload.answered", _("Questions on a file answered")
    UPLOAD_MATCHED = "upload.matched", _("Rows matched to a standard")
    UPLOAD_JUDGED = "upload.judged", _("Verdicts computed")
    UPLOAD_ROWS_GIVEN_UP = "upload.rows_given_up", _("Rows not judged")
    UPLOAD_FAILED = "upload.failed", _("File not read")
    BATCH_DECIDED = "batch.decided", _("Decision recorded")
    BATCH_WITHDRAWN = "batch.withdrawn", _("Batch withdrawn")
    BATCH_MARKED_REDO = "batch.marked_redo", _("Batch marked as a redo")
    LOT_DESCRIBED = "lot.described", _("Lot's details changed")
