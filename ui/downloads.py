import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header


def as_attachment(name: str) -> dict[str, str]:
    """What a user uploaded must never render as one of our pages."""
    plain = re.sub(r"[\x00-\x1f\x7f/\\]", "_", name)
    disposition = content_disposition_header(as_attachment=True, filename=plain) or "attachment"
    return {"Content-Disposition": disposition}


def download(
    content: bytes, name: str, media_type: str = "application/octet-stream"
) -> HttpResponse:
    return HttpResponse(content, media_type, headers=as_attachment(name))
