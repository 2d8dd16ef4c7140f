"""Whether an organisation works with lab dips at all."""

from django.db import connection

from parties.actors import Actor

# For every page's menu, where the ORM would take longer to write the query than it takes to run.
_HAS_LAB_DIPS = """
    SELECT EXISTS (SELECT FROM measurements_request WHERE buyer_id = %(organisation)s)
        OR EXISTS (SELECT FROM seasons_palette WHERE buyer_id = %(organisation)s)
        OR EXISTS (
            SELECT FROM parties_partnership AS partnership, LATERAL (
                SELECT FROM measurements_request
                WHERE partnership_id = partnership.id AND NOT waits LIMIT 1
            ) AS request
            WHERE supplier_id = %(organisation)s
        )
"""


def has_lab_dips(actor: Actor) -> bool:
    """Someone who only checks bulk lots is not shown any of this."""
    with connection.cursor() as cursor:
        cursor.execute(_HAS_LAB_DIPS, {"organisation": actor.organisation.pk})
        return bool(cursor.fetchone()[0])
