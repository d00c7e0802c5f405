"""The command line and the HTTP API. Their flags and routes are public; these modules are not."""
