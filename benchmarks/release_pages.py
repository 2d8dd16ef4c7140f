"""The main pages of the release and of this checkout, with 10,000 batches, taken by turns."""

from statistics import geometric_mean, median

from benchmarks.pages import VISITS, WARMING, visit
from benchmarks.release import both
from benchmarks.timing import p95, report
from tests.servers import Server

# Each checkout fills its installation with its own code.
_SEED = """
import json
from django.core.management import call_command
from benchmarks import pages
call_command("migrate", verbosity=0)
buyer, _mills = pages.retailer()
print(json.dumps({"headers": pages.cookie(buyer), "pages": pages.main_pages()}))
"""


def run(_site: Server) -> None:
    ratios = []
    with both(_SEED) as sites:
        for name in sites[0].access["pages"]:
            visits = [(s.server.url, s.access["pages"][name], s.access["headers"]) for s in sites]
            turns = [[visit(*each) for each in visits] for _ in range(WARMING + 2 * VISITS)]
            then, now = zip(*turns[WARMING:], strict=True)
            ratios.append(median(now) / median(then))
            report(
                f"Page: {name}",
                f"{ratios[-1]:.2f} times; p95 {1000 * p95(now):.0f} ms, was {1000 * p95(then):.0f}",
            )
    report("All pages, geometric mean", f"{geometric_mean(ratios):.2f} times")
