import io
import json
import zipfile

import psutil
import pytest

from tests.api.http.running import FLEET, SETS, problem, reply_on, until


def test_a_request_that_declares_too_much_is_refused_before_its_body_is_sent(idle):
    status, reply = reply_on(idle.begin_post(f"Content-Length: {256 * 2**20 + 1}"))
    assert (status, reply["detail"]) == (413, "A request has at most 256 MB. Split the batch.")


def test_a_body_of_no_stated_length_is_cut_off_at_the_limit_and_never_held_in_memory(idle):
    server = psutil.Process(idle.api.popen.pid)
    before = most = server.memory_info().rss
    connection = idle.begin_post("Transfer-Encoding: chunked")
    for _ in range(257):
        connection.sendall(b"100000\r\n" + b" " * 2**20 + b"\r\n")
        most = max(most, server.memory_info().rss)
    assert reply_on(connection)[0] == 413
    assert most - before < 30 * 2**20
    assert not idle.spooled()


def test_an_upload_that_breaks_off_leaves_nothing(idle):
    before = idle.batch_ids()
    connection = idle.begin_post("Content-Length: 1000", b'{"scenarios": [{}]}')
    until(idle.spooled)
    connection.close()
    until(lambda: not idle.spooled())
    assert idle.batch_ids() == before


BEYOND = {
    "100,000 scenarios": lambda: ["{}"] * 100_001,
    "limit of 2,000": lambda: [json.dumps(FLEET | {"ships": [{}] * 2_001})],
    "limit of 10,000": lambda: [json.dumps(FLEET | {"cargoes": FLEET["cargoes"][:1] * 10_001})],
}


@pytest.mark.parametrize("limit", BEYOND)
@pytest.mark.parametrize("as_upload", [False, True])
def test_a_batch_beyond_a_stated_limit_is_refused_whole(idle, limit, as_upload):
    scenarios = [json.dumps(SETS), *BEYOND[limit]()]
    keys = idle.redis.dbsize()
    if as_upload:
        reply = idle.http.post("/v1/batches", files={"files": ("a.jsonl", "\n".join(scenarios))})
    else:
        reply = idle.http.post("/v1/batches", content=f'{{"scenarios": [{",".join(scenarios)}]}}')
    assert limit in problem(reply, 413)["detail"]
    assert idle.redis.dbsize() == keys


@pytest.mark.parametrize("shape", ['{"scenarios": [DEEP]}', '{"scenarios": [{}], "options": DEEP}'])
def test_deep_nesting_is_refused(idle, shape):
    problem(idle.http.post("/v1/batches", content=shape.replace("DEEP", "[" * 10**5 + "]" * 10**5)), 413)


def test_a_scenario_of_countless_values_is_refused(idle):
    reply = idle.http.post("/v1/batches", content=b'{"scenarios": [[' + b"0," * 20_000_000 + b"0]]}")
    assert "20,000,000 values" in problem(reply, 413)["detail"]


def test_a_workbook_that_unpacks_past_the_limit_is_not_opened(idle):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for number in range(257):
            book.writestr(f"xl/worksheets/sheet{number}.xml", bytes(2**20))
    (found,) = idle.http.post("/v1/check", files={"files": ("a.xlsx", packed.getvalue())}).json()["scenarios"]
    assert "limit of 256 MB" in found["errors"][0]["message"]


def test_a_full_store_refuses_new_batches_and_keeps_the_old(idle):
    request = {"json": {"scenarios": [FLEET]}, "headers": {"Idempotency-Key": "before it was full"}}
    old = idle.http.post("/v1/batches", **request).json()
    before = idle.batch_ids()
    idle.redis.config_set("maxmemory", 1)
    try:
        reply = idle.http.post("/v1/batches", json={"scenarios": [FLEET]})
        assert "no room" in problem(reply, 503)["detail"]
        assert int(reply.headers["retry-after"]) > 0
        problem(idle.http.post(f"/v1/jobs/{old['jobs'][0]}/explain"), 503)
        assert idle.http.get("/readyz").json()["has_room"] is False
        assert idle.http.post("/v1/batches", **request).json()["id"] == old["id"]
        assert idle.batch_ids() == before
        assert idle.http.get(f"/v1/jobs/{old['jobs'][0]}").json()["state"] == "queued"
        assert idle.http.delete(f"/v1/batches/{old['id']}").status_code == 204
    finally:
        idle.redis.config_set("maxmemory", 0)
    assert idle.submit(FLEET)["state"] == "queued"
