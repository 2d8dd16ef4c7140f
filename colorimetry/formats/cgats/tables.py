"""The syntax of CGATS: keyword lines, then field names, then rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from colorimetry.formats.limits import check_count
from colorimetry.formats.text import lines

_QUOTED = r'"(?:[^"]|"")*"'
_WORD = re.compile(rf"{_QUOTED}(?!\S)|\S+")
_MARKER = re.compile(r'[\s"]*((?:BEGIN|END)_DATA(?:_FORMAT)?)\b"?(.*)', re.IGNORECASE)
_KEYWORD = re.compile(r'[\s"]*(\w+)"?[\s,;]*(.*)')


@dataclass
class Table:
    # Those of earlier tables stand until they are given again.
    keywords: dict[str, str]
    fields: list[str] = field(default_factory=list)
    # What a spreadsheet put between the cells, if one has saved the file.
    delimiter: str = "\t"
    lines: list[tuple[int, str]] = field(default_factory=list)
    is_closed: bool = False

    def rows(self) -> Iterator[tuple[int, list[str] | None]]:
        """None for a row that has more or fewer values than there are fields."""
        width = len(self.fields)
        if self._is_wrapped():
            words = [(line, word) for line, text in self.lines for word in _words(text)]
            for start in range(0, len(words), width):
                yield words[start][0], [word for _line, word in words[start : start + width]]
            return
        for line, text in self.lines:
            cells = _cells(text, self.delimiter)
            if len(cells) < width or "".join(cells[width:]):
                cells = _words(text)
            yield line, cells[:width] if len(cells) >= width and not any(cells[width:]) else None

    def _is_wrapped(self) -> bool:
        """A row may run over several lines, which only the declared count can confirm."""
        sets = self.keywords.get("NUMBER_OF_SETS", "")
        if not (sets.isdecimal() and len(sets) < 8 and 0 < 2 * int(sets) <= len(self.lines)):
            return False
        return sum(len(_words(text)) for _line, text in self.lines) == int(sets) * len(self.fields)


def split_tables(text: str) -> Iterator[Table]:
    table, part = Table({}), ""
    for number, line in enumerate(lines(text), 1):
        rest = line
        if marker := _MARKER.match(line):
            part, rest = marker[1].upper(), marker[2]
            if part == "END_DATA":
                table.is_closed = True
                yield table
                table = Table({k: v for k, v in table.keywords.items() if k != "NUMBER_OF_SETS"})
        bare = rest.strip(" \t,;")
        if not bare or (bare.lstrip('"').startswith("#") and not _is_row(part, table, rest)):
            continue
        if part == "BEGIN_DATA":
            table.lines.append((number, rest))
            check_count(len(table.lines))
        elif part == "BEGIN_DATA_FORMAT":
            names, *closing = re.split("(?i)END_DATA_FORMAT", bare)
            table.delimiter = next((each for each in ";," if each in names), table.delimiter)
            table.fields += re.findall(r'[^\s,;"]+', names.partition("#")[0])
            part = "" if closing else part
        elif keyword := _KEYWORD.match(bare):
            _note(table.keywords, keyword[1].upper(), keyword[2])
    if table.lines:
        yield table


def _is_row(part: str, table: Table, text: str) -> bool:
    """A name such as #12 may open a row, which then looks like a comment."""
    if part != "BEGIN_DATA" or re.match(r"\s*#(\s|$)", text):
        return False
    return len(_WORD.findall(text)) >= len(table.fields) or text.lstrip().startswith('"')


def _note(keywords: dict[str, str], name: str, text: str) -> None:
    quoted = re.match(r'"+([^"]*)"', text)
    value = (quoted[1] if quoted else re.split(r"(?:^|\s)#", text)[0]).strip(' \t",;')
    if name == "WEIGHTING_FUNCTION":
        name, value = [*re.split(r'[\s,;"]+', value, maxsplit=1), ""][:2]
    keywords[name.upper()] = value


def _unquoted(cell: str) -> str:
    bare = cell.strip()
    # A spreadsheet quotes again what was in quotes already.
    if bare.startswith('"""') and bare.endswith('"""') and '"' not in bare[3:-3]:
        return bare[3:-3]
    return bare[1:-1].replace('""', '"') if len(bare) > 1 and bare[0] == bare[-1] == '"' else bare


def _words(text: str) -> list[str]:
    words = _WORD.findall(text) if '"' in text else text.split()
    end = next((at for at, word in enumerate(words) if at and word.startswith("#")), None)
    return list(map(_unquoted, words[:end]))


def _cells(text: str, delimiter: str) -> list[str]:
    if '"' not in text and "#" not in text:
        return [cell.strip() for cell in text.split(delimiter)]
    found = re.findall(rf"(?:^|{delimiter})( *{_QUOTED} *(?={delimiter}|$)|[^{delimiter}]*)", text)
    # A comment can only follow the last value, which is a number.
    end = next(
        (at for at, cell in enumerate(found) if at > 3 and re.match(r"[-\d\s.,]*#\s", cell)), None
    )
    if end is not None:
        found[end:] = [found[end].partition("#")[0]]
    return list(map(_unquoted, found))
