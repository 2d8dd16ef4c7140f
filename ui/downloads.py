from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(
    content: bytes, name: str, media_type: str = "application/octet-stream"
) -> HttpResponse:
    """Always an attachment: what a user uploaded must never render as one of our pages."""
    disposition = content_disposition_header(as_attachment=True, filename=name) or "attachment"
    return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})
