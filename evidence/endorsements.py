"""When the signing key is changed, the old key signs for the new one."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from evidence.canonical import canonical
from evidence.checkpoints import is_signature

FORMAT = "shadebook-endorsement/1"


def _statement(key: str, successor: str) -> bytes:
    return canonical({"format": FORMAT, "key": key, "successor": successor})


class Endorsement(NamedTuple):
    """All three are in hexadecimal."""

    key: str
    successor: str
    signature: str

    @classmethod
    def by(cls, old: Ed25519PrivateKey, successor: bytes) -> Self:
        keys = old.public_key().public_bytes_raw().hex(), successor.hex()
        return cls(*keys, old.sign(_statement(*keys)).hex())

    @property
    def is_genuine(self) -> bool:
        statement = _statement(self.key, self.successor)
        return is_signature(self.signature, statement, bytes.fromhex(self.key))


def to_bytes(endorsements: Iterable[Endorsement]) -> bytes:
    return canonical([each._asdict() for each in endorsements])


def from_bytes(data: bytes) -> list[Endorsement]:
    return [Endorsement(**each) for each in json.loads(data)]


def vouched_for(key: bytes, endorsements: Sequence[Endorsement]) -> set[bytes]:
    """The key itself, the keys that it signed for, those that they signed for, and so on."""
    genuine, found = [each for each in endorsements if each.is_genuine], {key.hex()}
    while new := {each.successor for each in genuine if each.key in found} - found:
        found |= new
    return set(map(bytes.fromhex, found))
