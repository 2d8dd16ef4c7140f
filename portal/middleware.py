from django.http import HttpRequest, HttpResponse

from colorimetry.formats.limits import MOST_BYTES, too_large
from portal.errors import error_response
from ui.middleware import Handler

_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_ROOM_FOR_FIELDS = 2**20


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        return response

    return middleware


def refuse_oversize(get_response: Handler) -> Handler:
    """By its declared length, before any of it is stored."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > MOST_BYTES + _ROOM_FOR_FIELDS:
            # A client that is cut off while sending never reads the answer.
            for _megabyte in range(3 * MOST_BYTES // 2**20):
                if not request.read(2**20):
                    break
            return error_response(request, 413, str(too_large()))
        return get_response(request)

    return middleware
