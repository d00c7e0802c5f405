import pytest

import laycan
from laycan.scenario import sea_lanes


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LAYCAN_CACHE_DIR", str(tmp_path))
    return tmp_path


def voyage(origin, to, ship=(), **fields):
    rates = {"laden_cost_per_day": 1, "ballast_cost_per_day": 1, "speed_knots": 12}
    dates = {"laycan_start": "2027-04-01", "laycan_end": "2027-04-02"}
    return laycan.load(
        {
            "ships": [
                {"id": "S", "capacity": 1, "open_port": origin, "open_at": "2027-04-01"} | rates | dict(ship)
            ],
            "cargoes": [
                {"id": "C", "quantity": 1, "load_port": origin, "discharge_port": to, "revenue": 9} | dates
            ],
            **fields,
        }
    )


def miles(origin, to, **fields):
    return voyage(origin, to, **fields).network[origin, to].nautical_miles


def test_a_port_is_found_by_name_by_code_or_by_coordinates():
    terminal = [{"id": "Our terminal", "latitude": 26.65, "longitude": 50.16}]
    assert miles("Ras Tanura", "Bilbao") == pytest.approx(6040, rel=0.01)
    assert miles("SARTA", "es bio") == miles("RAS TANURA", "Bilbao, Spain") == miles("Bilbao", "Ras Tanura")
    assert miles("Port of Bilbao", "Göteborg") == miles("Bilbao ES", "Gothenburg")
    assert miles("Our terminal", "Bilbao", ports=terminal) == pytest.approx(6040, rel=0.01)


def test_closing_a_canal_sends_ships_the_long_way():
    assert miles("Ras Tanura", "Bilbao", avoid=["Suez Canal"]) == pytest.approx(10830, rel=0.01)
    assert miles("Houston", "Los Angeles", avoid=["panama"]) > 2.5 * miles("Houston", "Los Angeles")


def test_a_port_that_is_cut_off_has_no_distance_and_a_warning():
    problem = voyage("Ras Tanura", "Bilbao", avoid=["hormuz"])
    assert not problem.network
    assert "No distance is given" in problem.warnings[-1]


def test_a_given_distance_outranks_an_estimate():
    given = [{"from": "Bilbao", "to": "Ras Tanura", "nautical_miles": 5000}]
    problem = voyage("Ras Tanura", "Bilbao", {"open_port": "Rotterdam"}, distances=given, sea_routes=True)
    assert problem.network["Ras Tanura", "Bilbao"].nautical_miles == 5000
    assert problem.network["Rotterdam", "Ras Tanura"].nautical_miles > 6000


def test_the_warnings_say_that_distances_are_estimates_and_which_ports_were_taken():
    estimates, ports = voyage("Antwerp", "Santos").warnings
    assert "estimates" in estimates
    assert '"Antwerp" as Antwerpen (BEANR, Belgium); Santos in Brazil' in ports


def test_coordinates_far_inland_get_a_warning():
    swapped = [{"id": "Terminal", "latitude": 45, "longitude": 90}]
    assert "Check its latitude" in voyage("Terminal", "Bilbao", ports=swapped).warnings[-1]


@pytest.mark.parametrize(
    ("port", "expected"),
    [
        ("Roterdam", "Unknown port.*nearest names are Rotterdam"),
        ("Sydney", "Ambiguous port.*AUSYD.*CASYD"),
        ("St. Petersburg", "Ambiguous port.*RULED"),
        ("Portland, USA", "Ambiguous port.*USPDX.*USPWM"),
    ],
)
def test_an_unknown_or_ambiguous_port_lists_the_nearest_names(port, expected):
    with pytest.raises(laycan.InputError, match=f'cargo "C", discharge_port: {expected}'):
        voyage("Bilbao", port)


def test_a_port_barred_under_another_of_its_names_is_refused():
    with pytest.raises(laycan.InputError, match='"ESBIO" is called "Bilbao"'):
        voyage("Ras Tanura", "Bilbao", {"barred_ports": ["ESBIO"]})


def test_distances_come_from_the_cache_and_a_damaged_cache_is_mended(cache, monkeypatch):
    def afresh():
        sea_lanes.survey.cache_clear()
        return miles("Rotterdam", "Bilbao")

    first = afresh()
    files = list(cache.glob("sea-routes-*/*"))
    assert len(files) == 2
    for file in files:
        file.write_bytes(file.read_bytes()[:100])
    assert afresh() == first
    monkeypatch.setattr(sea_lanes, "_search", lambda *_: pytest.fail("the network was searched again"))
    assert afresh() == first
