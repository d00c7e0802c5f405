from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import laycan
from laycan.scenario.times import (
    FIRST_MINUTE,
    LAST_MINUTE,
    days_to_minutes,
    format_instant,
    miles_to_minutes,
    parse_instant,
)
from tests.shared.formats.samples import scenario

FIXED = {"laycan_start": None, "laycan_end": None, "load_date": "2027-04-02", "discharge_date": "2027-04-06"}


def changed(section, fields):
    data = scenario()
    (data[section][0] if section else data).update(fields)
    return data


def flaws(data):
    with pytest.raises(laycan.InputError) as caught:
        laycan.load(data)
    return [f"{flaw.place}: {flaw.message}" for flaw in caught.value.flaws]


@pytest.mark.parametrize(
    ("section", "fields", "expected"),
    [
        ("", {"curency": "USD"}, 'curency: Unknown field. Did you mean "currency"?'),
        ("", {"ships": {}}, "ships: Expected a list"),
        ("", {"avoid": ["suze"]}, 'Did you mean "suez"?'),
        ("", {"ports": {"Bilbao": {"lat": 143, "lon": 3}}}, 'port "Bilbao", lat: 143 is too large'),
        ("ships", {"id": "Birch"}, 'ship "Birch", id: Duplicate id'),
        ("ships", {"id": ""}, "ship number 1, id: It is empty"),
        ("ships", {"capacity": -5}, 'ship "Alder", capacity: -5 is negative'),
        ("ships", {"capacity": "50000"}, "Expected a number, without quotes"),
        ("ships", {"capacity": True}, "Expected a number"),
        ("ships", {"capacity": None}, "capacity: Missing"),
        ("ships", {"capacity": None, "capcity": 1}, 'capcity: Unknown field. Did you mean "capacity"?'),
        ("ships", {"speed_knots": 0}, "speed_knots: 0 is too small"),
        ("ships", {"open_at": "03/04/2027"}, "ISO 8601"),
        ("ships", {"open_at": "2027-04-03+02:00"}, "ISO 8601"),
        ("ships", {"open_at": "2027-02-30"}, "no such date"),
        ("ships", {"open_at": 1800000000}, "ISO 8601 text"),
        ("ships", {"open_port": "Atlantis"}, 'open_port: Unknown port "Atlantis"'),
        ("ships", {"barred_ports": "Bilbao"}, "Expected a list"),
        ("ships", {"barred_ports": ["bilbao"]}, 'Did you mean "Bilbao"?'),
        ("ships", {"handling": [{"cargo": "C9"}]}, 'No cargo has the id "C9"'),
        ("ships", {"legs": [{"from": "A", "to": "B", "days": -1}]}, 'ship "Alder", leg 1 ("A" to "B"), days'),
        ("cargoes", {"id": "C2"}, 'cargo "C2", id: Duplicate id'),
        ("cargoes", {"discharge_port": "Bilboa"}, 'Did you mean "Bilbao"?'),
        ("cargoes", {"laycan_end": "2027-04-01"}, "The laycan ends before it starts"),
        ("cargoes", {"laycan_end": None}, "laycan_end: Missing"),
        ("cargoes", {"deliver_by": "2027-04-01"}, "discharge is due before it is loaded"),
        ("cargoes", {"deliver_from": "2027-05-02", "deliver_by": "2027-05-01"}, "window ends before"),
        ("cargoes", {"freight_rate": 5}, "It has revenue and freight_rate. Keep only one"),
        ("cargoes", {"revenue": None, "revenue_per_day": 5}, "This needs fixed dates"),
        ("cargoes", {"mandatory": "no"}, "Expected true or false"),
        ("cargoes", {"ships": ["Aldr"]}, 'Did you mean "Alder"?'),
        ("cargoes", {"laycan_start": "9999-12-30", "laycan_end": "9999-12-31"}, "after the year 9999"),
        ("cargoes", FIXED | {"discharge_date": "2027-04-01"}, "discharged before it is loaded"),
        ("cargoes", FIXED | {"discharge_date": None}, "discharge_date: Missing"),
        ("cargoes", FIXED | {"load_days": 1}, "Fixed dates stand instead of load_days"),
        ("distances", {"nautical_miles": 700}, "either days or nautical_miles"),
    ],
)
def test_one_mistake_gives_one_flaw_with_its_place_and_fix(section, fields, expected):
    (flaw,) = flaws(changed(section, fields))
    assert expected in flaw


def test_wrong_types_and_broken_rules_are_all_listed_at_once():
    data = scenario()
    data["ships"][0]["capacity"] = -1
    data["ships"][1] |= {"id": "Alder", "colour": "red"}
    data["cargoes"][0] |= {"quantity": float("nan"), "load_port": "Roterdam"}
    data["cargoes"][1]["laycan_end"] = "2027-01-01"
    data["distances"].append({"from": "Rotterdam", "to": "Bilbao", "days": 3})
    fields = sorted(flaw.split(":")[0].rpartition(", ")[2] for flaw in flaws(data))
    assert fields == ["capacity", "colour", "id", "laycan_end", "load_port", "quantity", "to"]


def test_miles_need_a_speed_for_each_ship():
    data = changed("distances", {"days": None, "nautical_miles": 770})
    data["ships"][0]["speed_knots"] = 12
    (flaw,) = flaws(data)
    assert flaw.startswith('ship "Birch", speed_knots: Missing')


def test_fixed_dates_need_no_distance_unless_the_table_is_meant_to_be_full(examples):
    small = laycan.load(changed("cargoes", FIXED | {"discharge_port": "Atlantis"}))
    assert '"Atlantis" – "Bilbao"' in small.warnings[0]
    large = laycan.load(examples / "hwang-fleet.json").to_dict()
    large["cargoes"][0]["discharge_port"] = "Atlantis"
    assert 'Unknown port "Atlantis"' in flaws(large)[0]


@pytest.mark.parametrize(
    ("section", "fields", "expected"),
    [
        ("", {"distances": scenario()["distances"][:2]}, 'No distance is given for "Bilbao" – "Trieste"'),
        ("", {"avoid": ["suez"]}, "avoid has no effect"),
        ("ships", {"available_until": "2027-03-01"}, "can carry nothing"),
        ("ships", {"barred_ports": ["ESBIO"]}, 'No cargo calls at "ESBIO"'),
        ("ships", {"cargo_types": ["Crude", "crude "]}, '"Crude" and "crude " are different types'),
        ("ships", {"cargo_types": []}, "empty list"),
        ("cargoes", FIXED | {"discharge_date": "2027-04-03"}, "too short for a distance of 2.5 days"),
        ("cargoes", FIXED | {"load_date": "2027-04-02", "discharge_date": "2027-04-03"}, "allow 1 day from"),
        ("cargoes", FIXED | {"part_load": True}, "sails alone"),
    ],
)
def test_what_is_allowed_but_seldom_meant_gets_a_warning(section, fields, expected):
    (warning,) = laycan.load(changed(section, fields)).warnings
    assert expected in warning


def test_a_distance_holds_both_ways_unless_the_other_way_is_given():
    data = scenario()
    data["distances"].insert(0, {"from": "Bilbao", "to": "Rotterdam", "days": 4})
    days = {pair: way.days for pair, way in laycan.load(data).network.items()}
    assert (days["Bilbao", "Rotterdam"], days["Rotterdam", "Bilbao"], days["Trieste", "Bilbao"]) == (
        4,
        2.5,
        8.25,
    )


def test_a_bare_date_is_the_end_of_its_day_only_in_a_deadline():
    data = changed("cargoes", {"deliver_from": "2027-04-07", "deliver_by": "2027-04-09"})
    data["ships"][0]["available_until"] = "2027-05-01"
    loaded = laycan.load(data).to_dict()
    windows = ("laycan_start", "laycan_end", "deliver_from", "deliver_by")
    assert [loaded["cargoes"][0][field][11:16] for field in windows] == ["00:00", "23:59"] * 2
    assert loaded["ships"][0]["available_until"] == "2027-05-01T23:59:00Z"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2027-04-03T00:00", "2027-04-03T00:00:00Z"),
        ("2027-04-03 08:30+09:00", "2027-04-02T23:30:00Z"),
        ("2027-04-03T23:59:59.999Z", "2027-04-03T23:59:00Z"),
        ("20270403", "2027-04-03T23:59:00Z"),
    ],
)
def test_a_deadline_with_a_time_is_that_minute_in_utc(text, expected):
    assert format_instant(parse_instant(text, end_of_day=True)) == expected


@given(st.integers(FIRST_MINUTE, LAST_MINUTE))
def test_any_minute_is_written_as_iso_8601_and_read_back(minute):
    text = format_instant(minute)
    assert datetime.fromisoformat(text).timestamp() == 60 * minute
    assert parse_instant(text) == parse_instant(text, end_of_day=True) == parse_instant(text[:16]) == minute


def test_durations_are_rounded_to_the_nearest_minute():
    assert [days_to_minutes(days) for days in (0.0003, 0.0004, 14.2)] == [0, 1, 20448]
    assert miles_to_minutes(100, 13) == 462


def test_a_name_cannot_put_control_characters_into_a_message():
    (flaw,) = flaws(changed("ships", {"id": "\x1b[2J\u202e\n", "capacity": -1}))
    assert flaw.isprintable()
