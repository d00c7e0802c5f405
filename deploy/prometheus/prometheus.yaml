rule_files: [alerts.yaml]

scrape_configs:
  - job_name: laycan
    scrape_interval: 15s
    authorization:
      credentials_file: token  # A file with one of LAYCAN_API_TOKENS.
    static_configs:
      - targets: ["127.0.0.1:8000"]
