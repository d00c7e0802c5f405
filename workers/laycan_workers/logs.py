"""Logs on standard error, plain or as JSON lines, with no password in them."""

import json
import logging
import os
import sys
from datetime import UTC, datetime
from typing import Literal

from laycan_workers.addresses import without_password
from laycan_workers.errors import Refused

LogFormat = Literal["plain", "json"]
FORMAT_VARIABLE = "LAYCAN_LOG_FORMAT"
LEVEL_VARIABLE = "LAYCAN_LOG_LEVEL"

_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
_TALKATIVE = ("celery", "kombu", "flower", "tornado", "httpx", "httpcore", "numba", "pulp", "asyncio")
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message", "data"}


def _time(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")


class _Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        subject = getattr(record, "job", None) or getattr(record, "batch", None)
        text = without_password(super().format(record))
        text = "".join(c if c.isprintable() or c == "\n" else "\ufffd" for c in text).replace("\n", "\n  ")
        return f"{_time(record)} {record.levelname} {f'[{subject}] ' if subject else ''}{text}"


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {"time": _time(record), "level": record.levelname.lower(), "logger": record.name}
        entry["message"] = without_password(record.getMessage())
        if record.exc_info:
            entry["exception"] = without_password(self.formatException(record.exc_info))
        extra = {name: value for name, value in vars(record).items() if name not in _STANDARD}
        return json.dumps(entry | {"pid": record.process} | extra, default=lambda v: without_password(str(v)))


def set_up_logging(format: LogFormat = "plain", level: str = "INFO") -> None:
    """Processes started later take the same settings. In JSON, a record's `extra` becomes fields."""
    level = level.upper()
    if level not in _LEVELS or format not in ("plain", "json"):
        raise Refused(f"The log format must be plain or json, and the level one of {', '.join(_LEVELS)}.")
    os.environ.update({FORMAT_VARIABLE: format, LEVEL_VARIABLE: level})
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Json() if format == "json" else _Plain())
    logging.basicConfig(level=level, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.getLogger().level))


def inherit_logging() -> None:
    """Log as the process that started this one does. If that set nothing up, show only warnings."""
    is_json = os.environ.get(FORMAT_VARIABLE) == "json"
    set_up_logging("json" if is_json else "plain", os.environ.get(LEVEL_VARIABLE) or "WARNING")
