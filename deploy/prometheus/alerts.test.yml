# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: a growing backlog alerts, and one that is being worked off does not
    interval: 1m
    input_series:
      - series: weft_lag_events{partition="0"}
        values: 200000+10000x30 490000-10000x30
    alert_rule_test:
      - alertname: WeftFallingBehind
        eval_time: 25m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Events arrive faster than they are applied. Raise kafka.stream-threads or add a node.
      - alertname: WeftFallingBehind
        eval_time: 55m

  - name: an old model alerts only once it is no longer pinned
    interval: 5m
    input_series:
      - series: weft_model_age_seconds
        values: 30000+300x72
      - series: weft_model_pinned
        values: 1x36 0x36
      - series: weft_events_total{outcome="applied"}
        values: 0+100x72
    alert_rule_test:
      - alertname: WeftModelStale
        eval_time: 170m
      - alertname: WeftModelStale
        eval_time: 5h
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Events flow, but the model is over six hours old. GET /v1/models says whether new ones are refused.
