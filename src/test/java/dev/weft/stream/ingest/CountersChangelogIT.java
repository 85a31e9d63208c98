package dev.weft.stream.ingest;

import dev.weft.stream.EmbeddedBroker;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every node reads the counters' changelog from its start, so its size must not follow the deployment's age. */
class CountersChangelogIT {
    private static final int MARKER_BYTES = 78;

    /** The topic's own settings, with each 20 minutes passing in a second. */
    private static final int SPEED = 1_200;

    @Test
    void commitMarkersDoNotPileUp(@TempDir Path folder) throws IOException {
        Map<String, String> config = new HashMap<>(Topic.TALLY.config(1));
        config.replaceAll((name, value) -> name.endsWith(".ms") ? Long.toString(Long.parseLong(value) / SPEED) : value);
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0, Map.of("log.cleaner.backoff.ms", "100"))) {
            KafkaConnection kafka = new KafkaConnection(broker.servers(), "weft", Map.of());
            TopicPartition counters = new TopicPartition(kafka.name(Topic.TALLY), 0);
            try (Admin admin = kafka.admin();
                    Producer<byte[], byte[]> producer = kafka.transactionalProducer("test")) {
                kafka.await(admin.createTopics(List.of(new NewTopic(counters.topic(), 1, (short) 1).configs(config)))
                        .all());
                AtomicLong commits = new AtomicLong();

                TestDeployment.eventually().pollInterval(Duration.ofMillis(10)).until(() -> {
                    producer.beginTransaction();
                    kafka.await(
                            producer.send(new ProducerRecord<>(counters.topic(), new byte[1], new byte[Long.BYTES])));
                    producer.commitTransaction();
                    return size(kafka, admin, counters) < commits.incrementAndGet() * MARKER_BYTES / 2;
                });
            }
        }
    }

    private static long size(KafkaConnection kafka, Admin admin, TopicPartition partition) {
        return kafka.await(admin.describeLogDirs(List.of(1)).allDescriptions()).get(1).values().stream()
                .mapToLong(folder -> folder.replicaInfos().get(partition).size())
                .sum();
    }
}
