"""The `laycan` command.

`commands` declares each command and imports what does its work only when it runs, so that help is quick and
no command pays for another's libraries. `views` turns results into text.
"""

import sys
from typing import NoReturn

from laycan_api.cli.exits import Exit
from laycan_api.cli.secrets import hide_from_process_list


def main() -> NoReturn:
    """Run the command line of this process, and exit with its code."""
    try:
        hide_from_process_list()
        from laycan_api.cli.app import invoke

        sys.exit(invoke(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(Exit.INTERRUPTED)
