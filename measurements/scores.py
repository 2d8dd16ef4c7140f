"""Keeps the monthly totals in step with the ledger, which says for which standards they moved."""

from collections.abc import Sequence
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Q

from measurements.models import Score, ScoredUpTo
from parties.models import Partnership
from tolerances.models import ToleranceVersion

FIGURES = tuple(field.name for field in Score._meta.fields[4:])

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
        FILTER (WHERE standard IS NOT NULL AND kind ~ '^(upload.judged|batch|settlement.signed)')
    FROM audit_entry LEFT JOIN unnest(standards) AS standard ON true
    WHERE log_id = %s AND number > %s
"""
# Labs rename each dip, so a dip's attempt is its round for the standard; in bulk it is its lot's.
# An approval is a lot's first batch that was accepted, or that passed and needed no decision.
_ADD_STANDARDS = f"""
    INSERT INTO measurements_score (partnership_id, standard_id, month, {", ".join(FIGURES)})
    SELECT %(partnership)s, standard_id, date_trunc('month', dated AT TIME ZONE 'UTC'),
        count(*),
        count(*) FILTER (WHERE outcome = 'pass'),
        count(*) FILTER (WHERE outcome = 'marginal'),
        count(*) FILTER (WHERE outcome = 'fail'),
        count(*) FILTER (WHERE status = 'awaiting' AND settled_as = ''),
        count(*) FILTER (WHERE attempt = 1),
        count(*) FILTER (WHERE attempt = 1 AND outcome = 'pass' AND status <> 'rejected'),
        count(*) FILTER (WHERE is_approved AND approvals = 1),
        coalesce(sum(attempt) FILTER (WHERE is_approved AND approvals = 1), 0),
        count(share), coalesce(sum(share), 0), count(days), coalesce(sum(days), 0)
    FROM (
        SELECT *, dense_rank() OVER (PARTITION BY series ORDER BY received_at, place) AS attempt,
            count(*) FILTER (WHERE is_approved)
                OVER (PARTITION BY series ORDER BY received_at, row) AS approvals
        FROM (
            SELECT standard_id, outcome, status, settled_as, received_at, row,
                de / limits.most AS share,
                CASE WHEN status = 'historical' THEN coalesce(measured_at, received_at)
                    ELSE received_at END AS dated,
                CASE WHEN stage = 'lab_dip' AND status <> 'historical' THEN standard_id
                    ELSE lot_id END AS series,
                CASE WHEN stage = 'lab_dip' AND status <> 'historical' THEN 0 ELSE row END AS place,
                status IN ('accepted', 'cleared') AS is_approved,
                CASE WHEN status IN ('accepted', 'rejected') THEN (
                    SELECT extract(epoch FROM min(decided_at) - received_at) / 86400
                    FROM measurements_decision WHERE batch_id = batch.id
                ) END AS days
            FROM measurements_batch AS batch
            JOIN unnest(%(versions)s::uuid[], %(limits)s::float8[]) AS limits (id, most)
                ON limits.id = tolerance_version_id
            WHERE partnership_id = %(partnership)s AND standard_id = ANY(%(standards)s)
                AND status <> 'withdrawn'
        ) AS standing
    ) AS numbered
    GROUP BY 2, 3
"""
_ADD_TOTALS = f"""
    INSERT INTO measurements_score (partnership_id, month, {", ".join(FIGURES)})
    SELECT partnership_id, month, {", ".join(f"sum({name})" for name in FIGURES)}
    FROM measurements_score WHERE partnership_id = %s GROUP BY 1, 2
"""


def refresh(partnerships: Sequence[Partnership]) -> None:
    """Pages call this before they read. So does the scheduler, which leaves them little to do."""
    with connection.cursor() as cursor:
        behind = cursor.execute(_BEHIND, [[each.pk for each in partnerships]]).fetchall()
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
            scope = {"partnership": partnership, "standards": standards}
            cursor.execute(
                _ADD_STANDARDS,
                scope | {"versions": list(limits), "limits": list(map(float, limits.values()))},
            )
            cursor.execute(_ADD_TOTALS, [partnership])
    scored.entry_number = head or scored.entry_number
    scored.save()
