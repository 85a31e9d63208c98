global:
  scrape_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: weft
    authorization:
      credentials_file: /run/secrets/weft-read-key
    static_configs:
      - targets: ["weft-1:8080", "weft-2:8080"]
