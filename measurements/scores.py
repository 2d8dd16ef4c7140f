"""Keeps the monthly totals in step with the ledger, which says for which standards they moved."""

from collections.abc import Sequence
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Q

from evidence.lots.standing import APPROVED
from measurements.models import Score, ScoredUpTo
from parties.id_lists import array_literal
from parties.models import Partnership
from tolerances.models import ToleranceVersion

FIGURES = tuple(field.name for field in Score._meta.fields[5:])

_BEHIND = """
    SELECT partnership.id FROM unnest(%s::uuid[]) AS partnership (id)
    LEFT JOIN measurements_scoredupto AS scored ON scored.partnership_id = partnership.id
    WHERE EXISTS (
        SELECT FROM audit_entry
        WHERE log_id = partnership.id AND number > coalesce(scored.entry_number, 0)
    )
"""
_CHANGED = """
    SELECT max(number), array_agg(DISTINCT standard)
        FILTER (WHERE standard IS NOT NULL AND kind !~ '^(assignment|report)')
    FROM audit_entry LEFT JOIN unnest(standards) AS standard ON true
    WHERE log_id = %s AND number > %s
"""
# Labs rename each dip, so dips are a series for their standard, with an attempt for each upload.
# Bulk is counted by lot: its first batch says if it was right first time, and its last if approved.
_ADD_STANDARDS = f"""
    INSERT INTO measurements_score (partnership_id, standard_id, month, is_dip,
        {", ".join(FIGURES)})
    SELECT %(partnership)s, standard_id, date_trunc('month', dated AT TIME ZONE 'UTC'),
        stage = 'lab_dip',
        count(*) FILTER (WHERE is_scored),
        count(*) FILTER (WHERE is_scored AND outcome = 'pass'),
        count(*) FILTER (WHERE is_scored AND outcome = 'marginal'),
        count(*) FILTER (WHERE is_scored AND outcome = 'fail'),
        count(*) FILTER (WHERE is_last AND standing = 'awaiting'),
        count(*) FILTER (WHERE is_first),
        count(*) FILTER (WHERE is_first AND is_right_first_time),
        count(*) FILTER (WHERE is_approval),
        coalesce(sum(attempts) FILTER (WHERE is_approval), 0),
        count(share), coalesce(sum(share), 0), count(days), coalesce(sum(days), 0),
        count(*) FILTER (WHERE NOT is_scored)
    FROM (
        SELECT standard_id, dated, outcome, standing, is_scored, is_last, is_right_first_time,
            stage, share, days,
            is_scored AND opens_lot AND (NOT is_dip OR dense_rank() OVER rounds = 1) AS is_first,
            CASE WHEN is_dip THEN dense_rank() OVER rounds ELSE lot_attempts END AS attempts,
            is_last AND standing = ANY(%(approved)s) AND (
                NOT is_dip OR 1 = count(*) FILTER (WHERE is_last AND standing = ANY(%(approved)s))
                    OVER (PARTITION BY standard_id, is_dip ORDER BY received_at, row)
            ) AS is_approval
        FROM (
            SELECT batch.standard_id, batch.outcome, received_at, row, is_scored,
                batch.stage, standing, is_right_first_time, lot.attempts AS lot_attempts,
                batch.stage = 'lab_dip' AND NOT historical AS is_dip,
                row_number() OVER of_lot = 1 AS opens_lot,
                is_scored AND lead(row) OVER of_lot IS NULL AS is_last,
                CASE WHEN is_scored THEN de / limits.most END AS share,
                CASE WHEN status = 'historical' THEN coalesce(measured_at, received_at)
                    ELSE received_at END AS dated,
                CASE WHEN status IN ('accepted', 'rejected') THEN (
                    SELECT extract(epoch FROM min(decided_at) - received_at) / 86400
                    FROM measurements_decision WHERE batch_id = batch.id
                ) END AS days
            FROM measurements_batch AS batch
            JOIN measurements_lot AS lot ON lot.id = lot_id
            JOIN unnest(%(versions)s::uuid[], %(limits)s::float8[]) AS limits (id, most)
                ON limits.id = tolerance_version_id
            WHERE batch.partnership_id = %(partnership)s AND batch.standard_id = ANY(%(standards)s)
            WINDOW of_lot AS (PARTITION BY lot_id, is_scored ORDER BY received_at, row)
        ) AS placed
        WINDOW rounds AS (PARTITION BY standard_id, is_dip, is_scored ORDER BY received_at)
    ) AS numbered
    GROUP BY 2, 3, 4
"""
_ADD_TOTALS = f"""
    INSERT INTO measurements_score (partnership_id, month, is_dip, {", ".join(FIGURES)})
    SELECT partnership_id, month, is_dip, {", ".join(f"sum({name})" for name in FIGURES)}
    FROM measurements_score WHERE partnership_id = %s GROUP BY 1, 2, 3
"""


def refresh(partnerships: Sequence[Partnership]) -> None:
    """Pages call this before they read. So does the scheduler, which leaves them little to do."""
    with connection.cursor() as cursor:
        ids = array_literal(each.pk for each in partnerships)
        behind = cursor.execute(_BEHIND, [ids]).fetchall()
    for (partnership,) in behind:
        _catch_up(partnership)


@transaction.atomic
def _catch_up(partnership: UUID) -> None:
    ScoredUpTo.objects.bulk_create([ScoredUpTo(partnership_id=partnership)], ignore_conflicts=True)
    scored = ScoredUpTo.objects.select_for_update().get(pk=partnership)
    with connection.cursor() as cursor:
        head, standards = cursor.execute(_CHANGED, [partnership, scored.entry_number]).fetchone()
        if standards:
            versions = ToleranceVersion.objects.filter(tolerance__partnership=partnership)
            limits = {each.pk: each.terms.main.limit for each in versions}
            Score.objects.filter(
                Q(standard__in=standards) | Q(standard=None), partnership=partnership
            ).delete()
            scope = {
                "partnership": partnership,
                "standards": standards,
                "approved": list(map(str, APPROVED)),
            }
            cursor.execute(
                _ADD_STANDARDS,
                scope | {"versions": list(limits), "limits": list(map(float, limits.values()))},
            )
            cursor.execute(_ADD_TOTALS, [partnership])
    scored.entry_number = head or scored.entry_number
    scored.save()
