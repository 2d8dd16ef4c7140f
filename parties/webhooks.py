"""Tells an organisation's own systems of verdicts, decisions, standings and requests."""

import base64
import hmac
import http.client
import ipaddress
import json
import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from datetime import timedelta
from typing import Any
from urllib.parse import SplitResult, urlsplit
from uuid import UUID

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import clock
from evidence.canonical import timestamp
from parties.actors import Refused
from parties.models import Delivery, Partnership, Webhook
from parties.wakeups import wake_worker

SECONDS = 10
# The waits double from 10 seconds, so this is nearly four days.
MOST_TRIES = 16
# In bytes. Many receivers refuse a body of over 20 kB.
LONGEST_LIST = 19_000
_NAT64 = ipaddress.ip_network("64:ff9b::/96")


def announce(partnership: Partnership, event: str, data: Callable[[], dict[str, Any]]) -> None:
    """In the caller's transaction. `data` is only called if anyone is listening."""
    hooks = list(
        Webhook.objects.filter(organisation__in=[partnership.buyer_id, partnership.supplier_id])
    )
    if hooks:
        payload = {
            "type": event,
            "timestamp": timestamp(clock.now()),
            "data": {"partnership": partnership.pk} | data(),
        }
        body = json.dumps(payload, default=str)
        Delivery.objects.bulk_create(Delivery(webhook=hook, body=body) for hook in hooks)
        wake_worker("parties.tasks.deliver_webhooks")


def announce_each(partnership: Partnership, event: str, key: str, items: Iterable[object]) -> None:
    """In as many messages as it takes to keep each small."""
    part: list[object] = []
    size = 0
    for item in items:
        length = len(json.dumps(item, default=str))
        if part and size + length > LONGEST_LIST:
            announce(partnership, event, {key: part}.copy)
            part, size = [], 0
        part.append(item)
        size += length + len(", ")
    if part:
        announce(partnership, event, {key: part}.copy)


def _is_public(address: str) -> bool:
    ip = ipaddress.ip_address(address)
    if isinstance(ip, ipaddress.IPv6Address):
        # These carry an IPv4 address inside, which is where they lead.
        inner = (
            ipaddress.IPv4Address(int(ip) & 0xFFFFFFFF)
            if ip in _NAT64
            else ip.ipv4_mapped or ip.sixtofour
        )
        if ip.is_site_local or (ip.is_reserved and not inner):
            return False
        ip = inner or ip
    return ip.is_global and not ip.is_multicast


def resolve(url: str) -> tuple[SplitResult, list[tuple[str, int]]]:
    """Each delivery looks the name up again, and connects only to what was checked."""
    try:
        parts = urlsplit(url)
        port = parts.port or (443 if parts.scheme == "https" else 80)
        if parts.scheme not in {"http", "https"} or not parts.hostname or parts.username:
            raise Refused(_("Give an http or https address that contains no user name."))
        found = [
            str(each[4][0])
            for each in socket.getaddrinfo(parts.hostname, port, type=socket.SOCK_STREAM)
        ]
    except Refused:
        raise
    except (OSError, ValueError):
        raise Refused(_("That host cannot be found. Check the address.")) from None
    if not settings.PRIVATE_WEBHOOKS and not all(map(_is_public, found)):
        raise Refused(
            _(
                "That is a private or loopback address. Ask the operator of this Shadebook to "
                "allow such addresses."
            )
        )
    return parts, [(address, port) for address in found]


def signature(secret: str, delivery_id: str, seconds: str, body: str) -> str:
    key = base64.b64decode(secret.removeprefix("whsec_"))
    return (
        "v1,"
        + base64.b64encode(
            hmac.digest(key, f"{delivery_id}.{seconds}.{body}".encode(), "sha256")
        ).decode()
    )


def _connect(parts: SplitResult, addresses: list[tuple[str, int]]) -> socket.socket:
    for address in addresses[:2]:
        with suppress(OSError):
            link = socket.create_connection(address, SECONDS / 2)
            break
    else:
        raise OSError(_("The address could not be reached."))
    link.settimeout(SECONDS)
    if parts.scheme == "https":
        return ssl.create_default_context().wrap_socket(link, server_hostname=parts.hostname)
    return link


def _send(delivery: Delivery) -> int:
    parts, addresses = resolve(delivery.webhook.url)
    seconds, name = str(int(time.time())), str(delivery.pk)
    headers = {
        "Host": parts.netloc,
        "Content-Type": "application/json",
        "Webhook-Id": name,
        "Webhook-Timestamp": seconds,
        "Webhook-Signature": signature(delivery.webhook.secret, name, seconds, delivery.body),
    }
    with closing(http.client.HTTPConnection(*addresses[0])) as connection:
        connection.sock = link = _connect(parts, addresses)
        # A receiver that answers a byte at a time would never trip the socket's own timeout.
        cut_off = threading.Timer(SECONDS, link.shutdown, [socket.SHUT_RDWR])
        cut_off.start()
        try:
            path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
            connection.request("POST", path, delivery.body.encode(), headers)
            return connection.getresponse().status
        finally:
            cut_off.cancel()


def deliver_due() -> None:
    """For one worker at a time. A receiver that fails is not tried again in the same round."""
    failing: list[UUID] = []
    while (
        delivery := Delivery.objects.filter(due_at__lte=timezone.now())
        .exclude(webhook__in=failing)
        .select_related("webhook")
        .order_by("due_at")
        .first()
    ):
        this = Delivery.objects.filter(pk=delivery.pk)
        try:
            status = _send(delivery)
            error = (
                "" if 200 <= status < 300 else _("The address answered with status %d.") % status
            )
        except (OSError, ValueError, http.client.HTTPException) as cause:
            error = (
                repr(cause)[:200]
                if isinstance(cause, http.client.HTTPException)
                else str(cause)[:200]
            )
        if error:
            failing.append(delivery.webhook_id)
            again = timezone.now() + timedelta(seconds=10 * 2**delivery.tries)
            this.update(
                tries=delivery.tries + 1,
                last_error=error,
                due_at=again if delivery.tries + 1 < MOST_TRIES else None,
            )
        else:
            this.delete()
