"""Readings laid out in rows and columns, whichever file the cells came from."""

from collections.abc import Sequence

# A row's number in its file, and its cells.
Row = tuple[int, Sequence[str]]
