from typing import Any

import orjson
from django.conf import settings
from rest_framework import negotiation, parsers
from rest_framework.exceptions import ParseError


class JSONParser(parsers.BaseParser):
    """Bounded in size and depth, which DRF's own is not."""

    media_type = "application/json"

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if len(body := stream.read(most + 1)) > most:
            raise ParseError("JSON may be up to 10 MB. Send more as a file, or in parts.")
        try:
            return orjson.loads(body)
        except orjson.JSONDecodeError as error:
            raise ParseError(f"The body is not JSON: {error}") from None


class AnyAccept(negotiation.DefaultContentNegotiation):
    """Each route has one form, so asking for a ZIP or PDF by name is no reason for a 406."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type
