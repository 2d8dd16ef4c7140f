from django.db import connection, transaction

from audit.kinds import Kind
from audit.ledger import Event
from benchmarks.timing import report, seconds
from parties.actions.integrations import create_token
from tests.servers import Server, shadebook
from tests.world import GREY, World


def run(site: Server) -> None:
    world = World()
    batch, other = world.batch(), world.batch("Other", GREY, "Grey")
    facts = {"lot": other.lot_id, "name": other.name, "order": "PO-1"}
    event = Event(world.partnership.pk, Kind.LOT_DESCRIBED, facts, [other.standard_id])
    with transaction.atomic():
        world.buyer.log(*[event] * 100_000)
    connection.cursor().execute("ANALYZE")
    token, file = create_token(world.buyer, "Benchmark")[1], site.data / "evidence.zip"
    built = seconds(
        lambda: file.write_bytes(site.get(f"/api/v1/batches/{batch.pk}/evidence/", token)[1])
    )
    verified = seconds(lambda: shadebook("verify", file).check_returncode())
    report("Evidence, 100,000 entries", f"built in {built:.1f} s, verified in {verified:.1f} s")
