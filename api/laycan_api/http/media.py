"""The media types of requests and replies."""

JSON = "application/json"
FORM = "multipart/form-data"
PROBLEM = "application/problem+json"
JSON_LINES = "application/x-ndjson"
EVENTS = "text/event-stream"


def media_type(content_type: str) -> str:
    """Without its parameters."""
    return content_type.partition(";")[0].strip().lower()
