"""Bytes to text, in the one place that every text format goes through."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from colorimetry.errors import BadInput
from colorimetry.formats.code_pages import CODE_PAGES, guess_code_page
from colorimetry.formats.contents import Contents, Interview
from colorimetry.formats.wrong_files import what_would_work
from colorimetry.i18n import gettext as _

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 4096


def decode(data: bytes, contents: Contents, interview: Interview) -> str:
    """The text, with no byte-order marks and every line ending in a line feed."""
    if encoding := _unicode_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        text = _decode_unmarked(data, contents, interview)
    sample = text[:_SAMPLE].rstrip("\x00")
    if len(re.findall(r"[\x00-\x08\x0e-\x19\x1b-\x1f]", sample)) > len(sample) / 50 + 8:
        raise BadInput(
            f"{_('This is not a kind of file that Shadebook reads.')} {what_would_work()}"
        )
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    return text.rstrip("\x00\x1a")


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that pads each Latin letter and digit.
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes, contents: Contents, interview: Interview) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        code_page = interview.answered("encoding", CODE_PAGES) or _declared_encoding(data)
    if code_page is None:
        code_page = contents.guessed_code_page = guess_code_page(data)
    return data.decode(code_page, errors="replace")


def _declared_encoding(data: bytes) -> str | None:
    """An XML file's own word, unless that is Unicode, which its bytes have proved wrong."""
    declared = re.match(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w-]{1,20})""", data)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else ""
    except LookupError:
        return None
    # Windows programs declare the smaller set and write their own extension of it.
    wider = {"iso8859-1": "cp1252", "gb2312": "gbk", "shift_jis": "cp932", "euc_kr": "cp949"}
    is_legacy = re.match(r"cp\d|iso8859|gb|big5|euc|shift|koi", name)
    return wider.get(name, name) if is_legacy else None


def lines(text: str) -> Iterator[str]:
    """Each line without its ending, in slices so that a large file is never held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def folded(text: str) -> str:
    """Without case or Latin accents, for matching words in many languages."""
    if text.isascii():
        return text.lower()
    apart = unicodedata.normalize("NFKD", text.replace("ı", "i")).casefold()
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", apart))


def tidy(text: str) -> str:
    """Free text as it may be stored and shown: on one line, with no control characters."""
    if not text.isprintable():
        text = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]", " ", text)
    return " ".join(text.split())
