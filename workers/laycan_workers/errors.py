"""What can go wrong between a caller and the queue. No message holds a password."""

from laycan.errors import LaycanError


class Unreachable(LaycanError):
    """The server is down, refuses the password, or cannot store anything at present."""


class NotFound(LaycanError):
    """There is no such batch or job: it never was, was deleted, or has expired."""


class StoreFull(LaycanError):
    """The server has no room for a new batch. The batches that it holds are unharmed."""


class Conflict(LaycanError):
    """The request does not fit the batch's state, or reuses an idempotency key for other content."""


class Refused(LaycanError, ValueError):
    """A URL, a setting or an argument cannot be used."""


class TooLarge(Refused):
    """A batch is beyond a stated limit."""


class CannotStart(LaycanError):
    """A server, a worker or Flower could not be started, or keeps dying."""
