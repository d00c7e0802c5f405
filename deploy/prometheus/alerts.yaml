# Every API process reports the same figures of the queue, so the rules take their maximum, never their sum.
groups:
  - name: laycan
    rules:
      - alert: LaycanApiDown
        expr: absent(laycan_store_up)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No API process answers a scrape. Check that it runs, and the token that Prometheus sends.

      - alert: LaycanStoreDown
        expr: min(laycan_store_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The API cannot reach Redis. Work resumes by itself once Redis is back.

      - alert: LaycanNoWorkers
        expr: max by (queue) (laycan_queue_depth) > 0 and max by (queue) (laycan_worker_slots) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Tasks wait on the queue {{ $labels.queue }}, and no worker serves it.

      - alert: LaycanStoreFilling
        expr: max(laycan_store_bytes / (laycan_store_limit_bytes > 0)) > 0.6
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Redis is over 60% full, and new batches are refused by 75%. Delete batches or add memory.

      - alert: LaycanStoreHasNoLimit
        expr: max(laycan_store_limit_bytes) == 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Redis has no maxmemory, so it would be killed before it refused a batch.

      - alert: LaycanBacklog
        expr: max(laycan_scenarios_active{state="queued"}) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Scenarios have been waiting for an hour without a break. Add workers.

      - alert: LaycanWorkersDying
        expr: max(increase(laycan_tasks_lost_total[15m])) > 2
        labels: {severity: warning}
        annotations:
          summary: Workers die in the middle of tasks. Check their memory limit against LAYCAN_MEMORY.

      - alert: LaycanScenariosFailing
        expr: max(increase(laycan_scenarios_total{status="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Scenarios ended as failed. Their results say why.

      - alert: LaycanWebhooksFailing
        expr: max(increase(laycan_webhooks_failed_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A webhook was given up, so its owner does not know that the batch has ended.

      - alert: LaycanApiErrors
        # A status has no series until its first reply, and `increase` cannot see that one.
        expr: >-
          sum(increase(laycan_http_requests_total{status=~"5.."}[10m])) > 0
          or sum(laycan_http_requests_total{status=~"5.."} unless laycan_http_requests_total offset 10m) > 0
        labels: {severity: warning}
        annotations:
          summary: The API answered 500 or 503. Its log has the routes.
