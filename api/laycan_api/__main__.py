"""Lets `python -m laycan_api` stand for `laycan`."""

from laycan_api.cli import main

if __name__ == "__main__":
    main()
