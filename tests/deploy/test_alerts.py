import re
import shutil
import subprocess

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.api.http.running import Service
from tests.deploy.files import DEPLOY

RULES = yaml.safe_load((DEPLOY / "prometheus/alerts.yaml").read_text())["groups"][0]["rules"]
WELL = {
    "laycan_store_up": "1x90",
    "laycan_store_bytes": "50x90",
    "laycan_store_limit_bytes": "100x90",
    'laycan_queue_depth{queue="cbc"}': "3x90",
    'laycan_worker_slots{queue="cbc"}': "1x90",
    'laycan_scenarios_active{state="queued"}': "5x40 0 5x50",
    'laycan_scenarios_total{status="failed"}': "4x90",
    'laycan_scenarios_total{status="invalid"}': "0+1x90",
    "laycan_tasks_lost_total": "0x70 1x20",
    "laycan_webhooks_failed_total": "2x90",
    'laycan_http_requests_total{status="404"}': "0+1x90",
}
"""A value a minute."""
TROUBLES = {
    "LaycanApiDown": {"laycan_store_up": "1x5"},
    "LaycanStoreDown": {"laycan_store_up": "1x70 0x20"},
    "LaycanNoWorkers": {'laycan_worker_slots{queue="cbc"}': "0x90"},
    "LaycanStoreFilling": {"laycan_store_bytes": "65x90"},
    "LaycanStoreHasNoLimit": {"laycan_store_limit_bytes": "0x90"},
    "LaycanBacklog": {'laycan_scenarios_active{state="queued"}': "5x90"},
    "LaycanWorkersDying": {"laycan_tasks_lost_total": "0+1x90"},
    "LaycanScenariosFailing": {'laycan_scenarios_total{status="failed"}': "0x75 1x15"},
    "LaycanWebhooksFailing": {"laycan_webhooks_failed_total": "0x75 1x15"},
    "LaycanApiErrors": {'laycan_http_requests_total{status="500"}': "_x75 1x15"},
}


def test_the_rules_name_only_series_that_the_api_gives():
    with Service() as service:
        service.start_store()
        service.start_api()
        families = list(text_string_to_metric_families(service.http.get("/metrics").text))
    samples = [sample for family in families for sample in family.samples]
    for rule in RULES:
        for name, label, value in re.findall(r'(laycan_\w+)(?:\{(\w+)="(\w+)"\})?', rule["expr"]):
            assert any(sample.name == name and sample.labels.get(label, "") == value for sample in samples)


@pytest.mark.skipif(not shutil.which("promtool"), reason="promtool is not installed")
def test_each_trouble_fires_its_own_alert_and_no_other(tmp_path):
    def case(series, alerts):
        firing = [{"labels": f'{{alertname="{alert}"}}', "value": 1} for alert in alerts]
        question = 'count by (alertname) (ALERTS{alertstate="firing"})'
        return {
            "interval": "1m",
            "input_series": [{"series": name, "values": values} for name, values in series.items()],
            "promql_expr_test": [{"expr": question, "eval_time": "80m", "exp_samples": firing}],
        }

    assert TROUBLES.keys() == {rule["alert"] for rule in RULES}
    cases = [case(WELL, []), *(case(WELL | change, [alert]) for alert, change in TROUBLES.items())]
    shutil.copytree(DEPLOY / "prometheus", tmp_path, dirs_exist_ok=True)
    (tmp_path / "token").write_text("a token")
    (tmp_path / "cases.yaml").write_text(yaml.safe_dump({"rule_files": ["alerts.yaml"], "tests": cases}))
    for arguments in (["check", "config", "prometheus.yaml"], ["test", "rules", "cases.yaml"]):
        ended = subprocess.run(["promtool", *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout + ended.stderr
