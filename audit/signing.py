"""Signs checkpoints with the installation's key, which is never in the database."""

from uuid import UUID

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from audit import clock
from evidence.canonical import timestamp
from evidence.checkpoints import Checkpoint
from evidence.endorsements import Endorsement
from evidence.entries import Head


def _private_key() -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(settings.SIGNING_KEY)


def public_key() -> bytes:
    return _private_key().public_key().public_bytes_raw()


def earlier_public_keys() -> list[bytes]:
    return list(settings.EARLIER_PUBLIC_KEYS)


def endorsements() -> list[Endorsement]:
    keys = [*earlier_public_keys(), public_key()]
    possible = (
        Endorsement(key.hex(), successor.hex(), signature)
        for key, signature in settings.KEY_ENDORSEMENTS.items()
        for successor in keys
    )
    return [each for each in possible if each.is_genuine]


def sign(message: bytes) -> bytes:
    return _private_key().sign(message)


def checkpoint(log: UUID, head: Head) -> Checkpoint:
    unsigned = Checkpoint(str(log), head.number, head.hash or "", timestamp(clock.now()))
    return unsigned.signed_with(_private_key())
