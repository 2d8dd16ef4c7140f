"""A signed statement of how a ledger stood at one time. A copy that a party keeps is a receipt."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from evidence.canonical import canonical, digest

FORMAT = "shadebook-checkpoint/1"


def key_id(public_key: bytes) -> str:
    """The key's fingerprint."""
    return digest(public_key)[:32]


def is_signature(signature: str, message: bytes, public_key: bytes) -> bool:
    """In lower-case hexadecimal, so that it has one spelling."""
    try:
        Ed25519PublicKey.from_public_bytes(public_key).verify(bytes.fromhex(signature), message)
    except (InvalidSignature, ValueError):
        return False
    return bytes.fromhex(signature).hex() == signature


@dataclass(frozen=True, slots=True)
class Checkpoint:
    log: str
    number: int
    head: str
    time: str
    key: str = ""
    signature: str = ""
    format: str = FORMAT

    def _statement(self) -> bytes:
        return canonical(
            {name: value for name, value in asdict(self).items() if name != "signature"}
        )

    def signed_with(self, private_key: Ed25519PrivateKey) -> Self:
        named = replace(self, key=key_id(private_key.public_key().public_bytes_raw()))
        return replace(named, signature=private_key.sign(named._statement()).hex())

    def is_signed_by(self, public_key: bytes) -> bool:
        is_genuine = is_signature(self.signature, self._statement(), public_key)
        return is_genuine and self.key == key_id(public_key)

    def to_bytes(self) -> bytes:
        return canonical(asdict(self))

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        return cls(**json.loads(data))
