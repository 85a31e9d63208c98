package dev.weft.stream.ingest;

import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;

/** The events topic as last seen. It may be someone else's, who can grow it or make it again under a running node. */
final class EventsTopic {
    private final Topics topics;
    private final String name;
    private volatile int count;

    EventsTopic(Topics topics) {
        this.topics = topics;
        name = topics.connection().name(Topic.EVENTS);
        count = topics.partitionsOf(Topic.EVENTS).size();
    }

    /** Asks Kafka again, and returns the topic's id. */
    String refresh(Duration patience) {
        var options = new DescribeTopicsOptions().timeoutMs((int) patience.toMillis());
        TopicDescription found = topics.connection()
                .await(
                        topics.admin()
                                .describeTopics(List.of(name), options)
                                .allTopicNames()
                                .thenApply(all -> all.get(name)),
                        patience);
        count = found.partitions().size();
        return Topics.idOf(found);
    }

    boolean holds(TopicPartition partition) {
        return partition.topic().equals(name);
    }

    List<TopicPartition> partitions() {
        return IntStream.range(0, count)
                .mapToObj(at -> new TopicPartition(name, at))
                .toList();
    }

    /** Whether some of its partitions have none of the state's to go with them. */
    boolean outnumbersState() {
        return count > topics.partitions();
    }
}
