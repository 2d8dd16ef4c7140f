"""Marks text for translation without Django. The portal plugs its own translator in."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def use_translator(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


def gettext(message: str) -> str:
    return _translate(message)


def mark(message: str) -> str:
    """For text in a table, which is translated when it is shown."""
    return message
