"""The cache of compiled code, with small kernels of the tests' own."""

import os
import subprocess
import sys

import pytest

from laycan import kernels

SOURCE = """
from laycan.kernels import kernel

@kernel
def scaled(number):
    return {factor} * number

def warm_up():
    print(scaled(1))
"""
PROGRAM = "import one, two; from laycan.kernels import compile_once; compile_once(one.warm_up, two.warm_up)\n"
PROGRAM += "print(one.scaled(1), two.scaled(1))"
# Permissions would not stop root, so the probe for a writable folder is made to fail.
READ_ONLY = "import tempfile; tempfile.TemporaryFile = lambda **_: open('')\n"


def run(folder, first="", **factors):
    """The two kernels' answers, and whether it said that it compiles."""
    for name, factor in factors.items():
        (folder / f"{name}.py").write_text(SOURCE.format(factor=factor))
    variables = {"LAYCAN_CACHE_DIR": str(folder), "PYTHONPATH": str(folder)}
    done = subprocess.run(
        [sys.executable, "-c", first + PROGRAM],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.splitlines()[-1], "Compiling" in done.stderr


def test_kernels_compile_once_with_a_message_and_again_when_their_source_changes(tmp_path):
    assert run(tmp_path, one=2, two=3) == ("2 3", True)
    assert run(tmp_path) == ("2 3", False)
    assert run(tmp_path, READ_ONLY) == ("2 3", False)
    assert run(tmp_path, one=50) == ("50 3", True)


@pytest.mark.parametrize("changed", ["moves", "dominance", "view", "tables"])
def test_a_change_in_a_file_that_a_kernel_calls_gives_it_a_new_place_in_the_cache(changed, monkeypatch):
    labelling, read = kernels._ROOT / "schedules" / "labelling.py", kernels.Path.read_bytes
    before = kernels._digest(labelling)
    monkeypatch.setattr(kernels.Path, "read_bytes", lambda path: read(path) + b"#" * (path.stem == changed))
    assert kernels._digest.__wrapped__(labelling) != before
