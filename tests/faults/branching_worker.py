"""`laycan`, with workers that branch where they could list, and are killed twice below the root.

Each kill comes after the node's work is done, and before anything of it is stored.
"""

import json
import os
import signal
from pathlib import Path

import pytest

from laycan.tree.explorer import Explorer
from laycan_api.cli import main
from tests.shared.tree.forcing import force

KILLS = 2


def explore_and_die(explore):
    def altered(self, nodes, *rest):
        depth = max(node.depth for node in nodes)
        found = explore(self, nodes, *rest)
        with Path(os.environ["MARKS"]).open("a+") as marks:
            marks.seek(0)
            if depth and len(marks.readlines()) < KILLS:
                print(json.dumps({"name": "killed", "depth": depth}), file=marks, flush=True)
                os.kill(os.getpid(), signal.SIGKILL)
        return found

    return altered


if __name__ == "__main__":
    patch = pytest.MonkeyPatch()
    force(patch, ["branching", "no cuts", "slices"])
    patch.setattr(Explorer, "explore", explore_and_die(Explorer.explore))
    main()
