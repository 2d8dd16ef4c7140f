"""Works a partnership's lots out from nothing but its ledger and results."""

from collections.abc import Mapping, Sequence

from colorimetry.judging.terms import Terms
from colorimetry.readings import name_key
from evidence.lots.book import Book, LotName
from evidence.record import Record
from evidence.results import ResultRow

# The rows of each `upload.judged` entry, by its number and then by standard.
Results = Mapping[int, Mapping[str, Sequence[ResultRow]]]


def logged_ids(record: Record) -> dict[LotName, str]:
    """A lot from the entries of format 1 gets its id when a later entry first needs that."""
    return {
        LotName(
            entry.header.standards[0], lot["stage"], lot["historical"], name_key(lot["name"])
        ): (lot["id"])
        for entry in record.by_kind["lot.identified"]
        for lot in entry.facts["lots"]
    }


class Replay:
    def __init__(
        self,
        record: Record,
        results: Results,
        terms: Mapping[str, Terms],
        old_ids: Mapping[LotName, str] | None = None,
    ) -> None:
        self._record, self._results, self._terms = record, results, terms
        self._book = Book(old_ids={**(old_ids or {}), **logged_ids(record)})
        self._coming = sorted(record.entries, reverse=True)

    def through(self, entry_number: int | None = None) -> Book:
        """The lots after that entry, or after the last. It goes on from the call before."""
        while self._coming and (entry_number is None or self._coming[-1] <= entry_number):
            entry = self._record.entries[number := self._coming.pop()]
            if entry.header.kind != "upload.judged":
                self._book.apply(entry)
            for standard, rows in self._results.get(number, {}).items():
                arrival = self._record.entries[entry.facts["arrival_entry"]]
                self._book.add_results(entry, arrival, standard, rows, self._terms)
        return self._book
