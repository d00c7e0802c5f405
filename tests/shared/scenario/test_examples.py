import pytest

import laycan


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LAYCAN_CACHE_DIR", str(tmp_path))


def test_closing_suez_sends_the_contract_cargoes_to_the_spot_market(examples):
    usual, closed = (laycan.solve(examples / f"suez-{state}.json") for state in ("open", "closed"))
    assert (usual.spot, usual.declined) == ([], ["waf-ara"])
    assert (closed.spot, closed.declined) == (["gulf-med-1", "gulf-med-2"], ["med-gulf", "india-ara"])
    assert closed.objective < 0.6 * usual.objective
    assert "estimates" in closed.warnings[0]


def test_every_column_of_the_example_workbook_is_used(examples):
    result = laycan.solve(examples / "product-tankers.xlsx")
    assert (result.status, result.spot, result.declined) == ("optimal", ["C-119"], ["C-114"])
    assert not any("column" in warning for warning in result.warnings)
