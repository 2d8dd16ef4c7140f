"""An upload in the worker's hands."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from audit import ledger
from audit.kinds import Kind
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Problem, Record
from colorimetry.formats.specimens import Specimen
from colorimetry.judging.terms import Stage
from colorimetry.readings import Role
from measurements.actions.instruments import apply_register, register_instruments
from measurements.actions.uploads import upload_event
from measurements.models import HeldRow, StoredFile, Upload
from measurements.processing.chosen import chosen_of, groups_with
from measurements.processing.notices import tell_of_upload
from measurements.processing.reading import Reader
from measurements.standings.keeping import Change
from measurements.standings.notices import MOST_LINES, lines_of

MOST_WARNINGS = 200


class Job:
    def __init__(self, upload: Upload) -> None:
        self.upload = upload
        self.reader = Reader(upload.organisation, upload.answers)
        self.role = Role.STANDARD if upload.kind == Upload.Kind.STANDARDS else Role.BATCH
        self.warnings: list[Problem] = []
        # The file's records of the other kind.
        self.left: list[Record] = []

    @property
    def contents(self) -> Contents:
        return self.reader.contents

    def read(self) -> None:
        self.reader.read(bytes(StoredFile.objects.get(pk=self.upload.file_id).content))

    def specimens(self) -> list[Specimen]:
        """The file's records of this upload's kind. Those that were refused are logged."""
        upload, contents = self.upload, self.contents
        if upload.only_rows:
            groups = groups_with(upload.only_rows, contents.records, self.role) or [[]]
            return chosen_of([one for each in groups for one in self._gathered(each)], upload)
        records = [each for each in contents.records if each.role in (self.role, None)]
        self.left = [each for each in contents.records if each.role not in (self.role, None)]
        refused = [each for each in contents.refused if each.role in (self.role, None)]
        self.warnings = contents.warnings + [
            each for each in contents.refused if each.role not in (self.role, None)
        ]
        self._say_what_was_left(is_everything=not records and not refused)
        self.refuse(refused)
        return self._gathered(records)

    def _gathered(self, records: list[Record]) -> list[Specimen]:
        upload = self.upload
        if not records:
            raise BadInput(
                _("No record in the file could be used. The reason is listed for each record.")
            )
        register_instruments(upload.organisation, records)
        records = apply_register(upload.organisation, records, upload.instrument)
        # A lot that is sent on is read as it was the first time.
        is_bulk = upload.stage == Stage.BULK and not (upload.historical or upload.sent_on_from_id)
        return self.reader.specimens(records, self.role, is_bulk=is_bulk)

    def rows_done(self) -> set[int]:
        """Those that an earlier pass stored, or found to be sent already."""
        stored = self.upload.measurements.values_list("row", flat=True)
        return {*stored, *self.upload.sent_again.values_list("row", flat=True)}

    def _say_what_was_left(self, *, is_everything: bool) -> None:
        count, wants_batches = len(self.left), self.role is Role.BATCH
        if is_everything:
            raise BadInput(
                _("The file has only standards, but you sent it as batches. Export the batches.")
                if wants_batches
                else _(
                    "The file has only batches, but you sent it as standards. Export the standards."
                )
            )
        if count and wants_batches:
            left = ngettext(
                "%d standard in the file was left out.",
                "%d standards in the file were left out.",
                count,
            )
            why = _("Batches are always judged against the standards that Shadebook has on record.")
            self.warnings.append(Problem(f"{left % count} {why}"))
        elif count:
            left = ngettext(
                "%d batch in the file was left out.", "%d batches in the file were left out.", count
            )
            cure = _("To import old lots, go to Lots and choose “Import old lots”.")
            self.warnings.append(Problem(f"{left % count} {cure}"))

    @transaction.atomic
    def refuse(self, problems: Sequence[Problem]) -> None:
        known = set(self.upload.held_rows.values_list("row", flat=True)) if problems else set()
        rows = HeldRow.objects.bulk_create(
            [
                HeldRow(
                    upload=self.upload,
                    row=problem.row or 0,
                    line=problem.line,
                    name=problem.name,
                    state=HeldRow.State.REFUSED,
                    message=problem.message,
                )
                for problem in problems
                if problem.row not in known
            ],
            batch_size=2000,
        )
        if rows:
            facts: dict[str, object] = {"rows": [each.row for each in rows], "unusable": True}
            ledger.append(None, [upload_event(self.upload, Kind.UPLOAD_ROWS_GIVEN_UP, facts)])

    @transaction.atomic
    def keep_answers(self) -> None:
        """Log those that came from memory, so that the upload's reading can be repeated."""
        recalled = self.reader.remembered
        if recalled.keys() - self.upload.answers.keys():
            feedback = self.upload.feedback | {"remembered": True, "layouts": self.reader.layouts}
            self.save(answers=self.reader.answers, feedback=feedback)
            facts: dict[str, object] = {"answers": recalled, "remembered": True}
            ledger.append(None, [upload_event(self.upload, Kind.UPLOAD_ANSWERED, facts)])

    def note_changes(self, changes: Sequence[Change]) -> None:
        """Kept with each pass, for the one message at the end."""
        if changes:
            lines = [*self.upload.feedback.get("changes", ()), *lines_of(changes)]
            self.save(feedback=self.upload.feedback | {"changes": lines[: MOST_LINES + 1]})

    def save(self, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(self.upload, name, value)
        self.upload.save(update_fields=list(fields))

    @transaction.atomic
    def finish(self, status: str, *, error: str = "", **fields: Any) -> None:
        self.keep_answers()
        changes = self.upload.feedback.get("changes", [])
        warnings = self.warnings[:MOST_WARNINGS]
        if more := len(self.warnings) - len(warnings):
            warnings.append(Problem(_("There are %d more warnings like these.") % more))
        questions = [] if error else self.contents.questions
        kept = {key: self.upload.feedback.get(key) for key in ("remembered", "layouts")}
        feedback = kept | {
            "error": error,
            "warnings": [asdict(each) for each in warnings],
            # Pairs, because PostgreSQL reorders the keys of a JSON object.
            "questions": [
                asdict(each) | {"choices": [*each.choices.items()]} for each in questions
            ],
            "preview": questions and self.contents.preview,
            "left": len(self.left),
        }
        self.save(
            status=status,
            feedback={key: value for key, value in feedback.items() if value},
            format=self.contents.format,
            layout=self.reader.layout,
            **fields,
        )
        tell_of_upload(self.upload, changes)
