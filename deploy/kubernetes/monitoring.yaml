# Has the Prometheus Operator scrape the nodes of weft.yaml. Add the labels that your Prometheus selects monitors by.
# docs/deployment.md has the command that loads the alerts.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: weft
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: weft }
  # The alerts expect job="weft".
  jobLabel: app.kubernetes.io/name
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: 15s
      # One key. While that setting lists several, name a secret entry that holds just one of them.
      authorization:
        credentials: { name: weft-keys, key: WEFT_ACCESS_READ_KEYS }
