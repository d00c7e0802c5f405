"""The HTTP API: a thin layer over the queue's client. `server.serve` runs it."""
