from prometheus_client.parser import text_string_to_metric_families

from tests.api.http.running import FLEET, SETS


def scrape(service):
    families = text_string_to_metric_families(service.http.get("/metrics").text)
    return {
        (sample.name, *sample.labels.values()): sample.value
        for family in families
        for sample in family.samples
    }


def test_ended_scenarios_are_counted_with_their_times_and_gaps(working):
    before = scrape(working)
    working.ended(working.submit(FLEET, SETS, {}))
    after = scrape(working)
    grown = {key: value - before.get(key, 0) for key, value in after.items()}
    assert grown["laycan_scenarios_total", "optimal"] >= 2
    assert grown["laycan_scenarios_total", "invalid"] == 1
    assert grown["laycan_solve_seconds_bucket", "+Inf"] >= 2
    assert grown["laycan_gap_bucket", "0.0"] >= 2
    assert grown["laycan_http_requests_total", "/v1/batches", "202"] == 1
    assert after["laycan_worker_slots", "plans"] == 2


def test_waiting_work_shows_where_there_are_no_workers(idle):
    before = scrape(idle)
    idle.submit(SETS, SETS)
    after = scrape(idle)
    assert after["laycan_scenarios_active", "queued"] == before["laycan_scenarios_active", "queued"] + 2
    assert after["laycan_queue_depth", "plans"] > 0
    assert after["laycan_worker_slots", "plans"] == 0


def test_a_client_cannot_add_labels(idle):
    idle.http.get("/made-up")
    idle.http.get("/v1/batches/made-up")
    assert "made-up" not in idle.http.get("/metrics").text
