"""Errors as `application/problem+json` (RFC 9457)."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from http import HTTPStatus
from itertools import islice
from typing import Any

from pydantic import BaseModel, Field
from starlette.responses import Response

from laycan.errors import Flaw, InputError, LaycanError
from laycan_api.http import media
from laycan_workers.addresses import without_password
from laycan_workers.errors import Conflict, NotFound, Refused, StoreFull, TooLarge, Unreachable

RETRY_SECONDS = 5
MOST_FLAWS = 1_000
"""A reply lists this many flaws at most, so that its size does not follow the request's."""

_FLAWS_IN_DETAIL = 5
_LONGEST_TEXT = 1_000
_STATUSES = {NotFound: 404, Conflict: 409, TooLarge: 413, Refused: 422, StoreFull: 503, Unreachable: 503}


class InputFlaw(BaseModel):
    """One thing wrong with a request."""

    file: str = Field(description="The uploaded file or the scenario. Empty where neither is meant.")
    place: str = Field(description='Such as `options.gap` or `cargo "15", discharge_date`.')
    message: str = Field(description="What is wrong, and the fix.")


class Problem(BaseModel):
    """An error, as RFC 9457 has it."""

    type: str = "about:blank"
    title: str = Field(description="The name of the status.")
    status: int
    detail: str = Field(description="What went wrong, and what to do.")
    errors: list[InputFlaw] = Field(default_factory=list, description=f"The first {MOST_FLAWS:,} flaws.")


class Refusal(LaycanError):
    """Ends a request with a problem."""

    def __init__(self, status: int, detail: str, flaws: Sequence[Flaw] = ()) -> None:
        super().__init__(status, detail, flaws)
        self.status = status
        self.detail = detail
        self.flaws = flaws

    def __str__(self) -> str:
        return self.detail


def refuse(status: int, flaws: Iterable[Flaw]) -> Refusal:
    """A refusal whose detail quotes the first few flaws."""
    listed = [Flaw(*map(_shorten, flaw)) for flaw in islice(flaws, MOST_FLAWS)]
    lines = [str(flaw) for flaw in listed[:_FLAWS_IN_DETAIL]]
    if len(listed) > _FLAWS_IN_DETAIL:
        lines.append("See `errors` for more.")
    return Refusal(status, "\n".join(lines), listed)


def refuse_at(status: int, place: str, message: str) -> Refusal:
    return refuse(status, [Flaw("", place, message)])


def as_refusal(error: LaycanError) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, InputError):
        return refuse(422, error.flaws)
    status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 500)
    return Refusal(status, without_password(str(error)))


def unknown_field(name: str, known: Iterable[str]) -> str:
    known = list(known)
    if nearest := get_close_matches(name[:100].lower(), known, n=1):
        return f'Unknown field. Did you mean "{nearest[0]}"?'
    return f"Unknown field. The fields are {', '.join(known)}."


def validation_flaws(
    errors: Iterable[Mapping[str, Any]], *, within: Sequence[str] = (), known: Iterable[str] = ()
) -> list[Flaw]:
    """Pydantic's errors, without the values that they carry: a value may be huge, or a secret."""
    flaws = []
    for error in islice(errors, MOST_FLAWS):
        path = [*within, *map(str, error["loc"])]
        message = error["msg"].removeprefix("Value error, ")
        message += "" if message.endswith(".") else "."
        if error["type"] == "extra_forbidden":
            message = unknown_field(path[-1], known)
        flaws.append(Flaw("", ".".join(path), message))
    return flaws


def problem_response(refusal: Refusal, headers: Mapping[str, str] | None = None) -> Response:
    problem = Problem(
        title=HTTPStatus(refusal.status).phrase,
        status=refusal.status,
        detail=_printable(refusal.detail),
        errors=[InputFlaw(**flaw._asdict()) for flaw in refusal.flaws],
    )
    response = Response(problem.model_dump_json(), refusal.status, headers, media.PROBLEM)
    if refusal.status == HTTPStatus.UNAUTHORIZED:
        response.headers["WWW-Authenticate"] = "Bearer"
    if refusal.status == HTTPStatus.SERVICE_UNAVAILABLE:
        response.headers["Retry-After"] = str(RETRY_SECONDS)
    return response


def _shorten(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT // 2]}…{text[-_LONGEST_TEXT // 2 :]}"
    return _printable(text)


def _printable(text: str) -> str:
    """JSON can spell half a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="backslashreplace").decode()
