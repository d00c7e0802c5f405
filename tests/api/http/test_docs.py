"""Runs the examples of the integrator's page, and holds the operator's page to the code."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.api.http.running import EXAMPLES, SETS, environment, until
from tests.conftest import missing

ROOT = EXAMPLES.parent
INTEGRATION = (ROOT / "docs/integration.md").read_text()
OPERATIONS = (ROOT / "docs/operations.md").read_text()


def examples_in(language):
    """Each block of code, with the output that is shown after it."""
    return re.findall(rf"```{language}\n(.*?)```\n(?:\n```text\n(.*?)```)?", INTEGRATION, re.DOTALL)


@pytest.mark.parametrize(("language", "runner"), [("sh", ["sh", "-ec"]), ("python", [sys.executable, "-c"])])
def test_the_examples_print_what_the_page_shows(working, tmp_path, language, runner):
    if language == "sh" and not shutil.which("curl"):
        missing("curl is not installed")
    (tmp_path / "examples").symlink_to(EXAMPLES)
    code, shown = map("".join, zip(*examples_in(language), strict=True))
    env = environment(API=working.address, TOKEN="none")
    ended = subprocess.run([*runner, code], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert [line.rstrip() for line in ended.stdout.splitlines()] == shown.splitlines()


def test_the_check_of_a_signature_takes_a_real_call_and_no_altered_one(working, receiver):
    names = {}
    exec(next(code for code, _ in examples_in("python") if "def is_from_laycan" in code), names)
    request = {"scenarios": [SETS], "webhook": f"http://{receiver.host}/"}
    batch = working.http.post("/v1/batches", json=request).json()["id"].encode()
    headers, body = until(lambda: [call for call in receiver.calls if batch in call[1]])[0]
    secret = working.env["LAYCAN_WEBHOOK_SECRET"].encode()
    assert names["is_from_laycan"](headers, body, secret)
    assert not names["is_from_laycan"](headers, body + b" ", secret)
    assert not names["is_from_laycan"]({}, body, secret)


def test_every_route_and_metric_is_described(idle):
    assert [path for path in idle.http.get("/openapi.json").json()["paths"] if path not in INTEGRATION] == []
    metrics = set(re.findall(r"^# TYPE (\w+)", idle.http.get("/metrics").text, re.MULTILINE))
    assert metrics - {"laycan_http_requests_created"} == set(re.findall(r"`(laycan_\w+)`", OPERATIONS))
