"""What Flower shows, beside a worker that misbehaves on request, and who may read it."""

import httpx
import pytest

from laycan.formats.documents import Document
from laycan.options import Options
from tests.slow import slow
from tests.workers.support import (
    LAYCAN,
    Program,
    Server,
    eventually,
    free_port,
    named,
    results,
    small,
    start_worker,
)


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("flower"), free_port()
    with (
        Server(folder) as server,
        Program([*LAYCAN, "flower", "--port", port], folder / "log", LAYCAN_REDIS_URL=server.url) as flower,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as web,
    ):
        eventually(lambda: "Flower is at" in flower.output)
        server.web, server.folder = web, folder
        yield server


def tasks_of(watched, batch):
    return [
        task for task in watched.web.get("/api/tasks").json().values() if batch.id in (task["args"] or "")
    ]


def states_of(watched, batch):
    """Sorted, since Flower orders tasks by their last event, and one may end after the next has started."""
    return sorted(task["state"] for task in tasks_of(watched, batch))


def test_the_depth_of_the_queue_is_the_scenarios_that_wait(watched):
    batch = watched.client.submit(small(1) * 4321, Options())
    queues = watched.web.get("/api/queues/length").json()["active_queues"]
    assert {queue["name"]: queue["messages"] for queue in queues} == {"laycan.plans": 4321, "laycan.cbc": 0}
    assert "4321" in watched.web.get("/broker").text.replace(",", "")
    watched.client.delete(batch.id)


@pytest.mark.parametrize("path", ["/", "/api/tasks", "/tasks/datatable", "/metrics", "/static/js/flower.js"])
def test_no_other_page_may_read_it(watched, path):
    own = watched.web.get(path, headers={"Sec-Fetch-Site": "same-origin"})
    assert own.status_code != 403 and own.headers["X-Frame-Options"] == "DENY"
    assert "Access-Control-Allow-Origin" not in own.headers
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert watched.web.get(path, headers=link).status_code == own.status_code
    others = [{"Origin": "http://page.example"}, {"Host": "page.example"}, {"Sec-Fetch-Site": "same-site"}]
    for headers in others:
        assert watched.web.get(path, headers=headers).status_code == 403


@slow
def test_failures_show_their_message_and_a_killed_worker_leaves_nothing_running(watched):
    client, web = watched.client, watched.web
    flags = ["--queue", "plans", "--lease-seconds", 3]
    with start_worker(watched, watched.folder, *flags, altered=True) as worker:
        eventually(lambda: len(web.get("/api/workers").json()) == 2)
        cut = Document.from_json(b"{", "cut.json")
        for one, words in ((named("raises"), "by request"), (cut, "cut.json"), (named("deadly"), "SIGKILL")):
            batch = client.submit([one], Options())
            results(client, batch)
            failures = eventually(
                lambda b=batch: [task for task in tasks_of(watched, b) if task["state"] == "FAILURE"]
            )
            assert words in failures[0]["exception"] and "ScenarioFailed" not in failures[0]["exception"]
        assert "ERROR" in worker.output and "ScenarioFailed" not in worker.output
        batch = client.submit([named("slow 600")], Options())
        eventually(lambda: states_of(watched, batch) == ["STARTED", "SUCCESS"])
    with start_worker(watched, watched.folder, *flags, altered=True):
        eventually(lambda: any("stopped reporting" in str(one) for one in tasks_of(watched, batch)))
        eventually(lambda: states_of(watched, batch).count("STARTED") == 1)
        shown = eventually(lambda: len(rows := web.get("/workers?json=1").json()["data"]) == 2 and rows)
        assert all(row["status"] for row in shown) and sum(row["active"] for row in shown) == 1
        assert web.get("/api/workers").json().keys() == {row["hostname"] for row in shown}
        assert states_of(watched, batch).count("STARTED") == 1
