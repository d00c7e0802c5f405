import json

from laycan_api.http.events import EVENT_DATA
from tests.api.http.running import FLEET, FLEET_OPTIMUM, SETS, problem


def events_of(reply):
    """Each event's id, name and data, as it comes."""
    assert reply.headers["content-type"].startswith("text/event-stream")
    fields = {}
    for line in reply.iter_lines():
        if line and not line.startswith(":"):
            fields.update([line.split(": ", 1)])
        elif not line and fields:
            EVENT_DATA[fields["event"]].model_validate_json(fields["data"], strict=True)
            yield fields.get("id"), fields["event"], json.loads(fields["data"])
            fields = {}


def follow(service, batch, after=None):
    return service.http.get(f"/v1/batches/{batch['id']}/events", headers={"Last-Event-ID": after or ""})


def test_a_stream_tells_of_each_result_and_ends_with_the_batch(working):
    events = list(events_of(follow(working, working.submit(FLEET, SETS))))
    assert [data["state"] for _, name, data in events if name == "state"] == ["queued", "running", "done"]
    assert events[-1][2]["finished"] == 2
    ends = {data["index"]: (data["objective"], data["bound"]) for _, name, data in events if name == "result"}
    assert ends == {0: (FLEET_OPTIMUM, FLEET_OPTIMUM), 1: (2, 2)}


def test_a_stream_resumes_after_any_event(working):
    batch = working.submit(SETS, SETS, SETS)
    working.ended(batch)
    events = list(events_of(follow(working, batch)))
    for place, (id, _, _) in enumerate(events[:-1], 1):
        assert list(events_of(follow(working, batch, id))) == events[place:]
    assert follow(working, batch, events[-1][0]).status_code == 204
    problem(follow(working, batch, "yesterday"), 422)


def test_events_come_as_they_happen_and_go_on_past_an_end_that_was_retried(idle):
    path = f"/v1/batches/{idle.submit(SETS)['id']}"
    idle.http.post(f"{path}/cancel")
    idle.http.post(f"{path}/retry")
    with idle.http.stream("GET", f"{path}/events") as reply:
        states = (data["state"] for _, name, data in events_of(reply) if name == "state")
        assert [next(states) for _ in range(3)] == ["queued", "cancelled", "queued"]
        idle.http.post(f"{path}/cancel")
        assert list(states) == ["cancelled"]


def test_a_stream_ends_when_its_batch_is_deleted(idle):
    path = f"/v1/batches/{idle.submit(SETS)['id']}"
    with idle.http.stream("GET", f"{path}/events") as reply:
        idle.http.delete(path)
        assert [name for _, name, _ in events_of(reply)] == ["state"]
