package dev.weft.app.node;

import dev.weft.app.config.Settings;
import dev.weft.stream.TestBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** A ready node in this JVM, on a free port and the shared broker. It retrains only when asked, and never tunes. */
public record TestNode(Node node, ApiClient api, String prefix) implements AutoCloseable {
    /** Starts a deployment of its own, unless the settings, given by key, name a {@code kafka.prefix}. */
    public static TestNode start(Path data, Map<String, String> settings) throws IOException, InterruptedException {
        Map<String, String> all = new HashMap<>(Map.of(
                "data", data.toString(),
                "http.port", "0",
                "kafka.prefix", TestBroker.newPrefix(),
                "kafka.partitions", "2",
                "model.retrain-every", "1h",
                "training.tune", "false"));
        all.putAll(settings);
        all.computeIfAbsent("kafka.servers", key -> TestBroker.servers());
        Node node = Node.start(Settings.load(null, Map.of(), all));
        ApiClient.eventually().until(() -> node.backend().health().ready());
        return new TestNode(node, new ApiClient(node.url()), all.get("kafka.prefix"));
    }

    @Override
    public void close() {
        node.close();
    }
}
