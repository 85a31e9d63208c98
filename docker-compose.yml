# Kafka, two Weft nodes, Prometheus and Grafana, reachable from this machine only. See docs/deployment.md.
#
#   export ADMIN_KEY=$(openssl rand -hex 24) READ_KEY=$(openssl rand -hex 24) GRAFANA_PASSWORD=$(openssl rand -hex 12)
#   docker compose up --build
name: weft

x-weft: &weft
  build: { context: ., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 90s
  mem_limit: 3g
  environment:
    WEFT_KAFKA_SERVERS: kafka:19092
    WEFT_ACCESS_ADMIN_KEYS: ${ADMIN_KEY:?set ADMIN_KEY to a random key}
    WEFT_ACCESS_READ_KEYS: ${READ_KEY:?set READ_KEY to a random key}
  depends_on:
    kafka: { condition: service_healthy }

services:
  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 10s
      timeout: 10s
      retries: 12

  weft-1:
    <<: *weft
    hostname: weft-1
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["weft-1:/var/lib/weft"]

  weft-2:
    <<: *weft
    hostname: weft-2
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["weft-2:/var/lib/weft"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    secrets: [weft-read-key]
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set GRAFANA_PASSWORD}
    volumes:
      - ./deploy/grafana/datasource.yml:/etc/grafana/provisioning/datasources/prometheus.yml:ro
      - ./deploy/grafana/provider.yml:/etc/grafana/provisioning/dashboards/weft.yml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/dashboards/weft.json:ro

secrets:
  weft-read-key: { environment: READ_KEY }

volumes:
  kafka:
  weft-1:
  weft-2:
  prometheus:
