package dev.weft.stream.topology;

import dev.weft.stream.Topic;
import java.util.Set;

/** What the topology knows of the deployment beyond its own partitions, as last heard. No call waits for Kafka. */
public interface ClusterView {
    /** What Kafka called the topic when this node started, whatever its name. */
    String topicId(Topic topic);

    /** The relations that have cells anywhere. */
    Set<String> relations();

    /** The dead letters' {@code max.message.bytes}. */
    int maxDeadLetterBytes();
}
