package dev.weft.stream.ingest;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.kafka.streams.KafkaStreams;

/**
 * Keeps the folders of running tasks young. Kafka Streams discards a store by its folder's date, which it sets only on a
 * clean close, so a crash after a long run would cost a node stores that are up to date.
 */
record TaskFolderToucher(KafkaStreams streams, Path parent) {
    void touch() {
        streams.metadataForLocalThreads().stream()
                .flatMap(thread -> Stream.concat(thread.activeTasks().stream(), thread.standbyTasks().stream()))
                .map(task -> parent.resolve(task.taskId().toString()).toFile())
                .forEach(folder -> folder.setLastModified(System.currentTimeMillis()));
    }
}
