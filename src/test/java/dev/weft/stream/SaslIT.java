package dev.weft.stream;

import static dev.weft.app.node.Commands.weft;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.app.config.Settings;
import dev.weft.app.node.ApiClient;
import dev.weft.app.node.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker of its own, which takes only SASL over TLS. */
class SaslIT {
    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"weft\" password=\"%s\"";

    private final String password = UUID.randomUUID().toString();

    @TempDir
    Path folder;

    @Test
    void serveAndSendWorkWithTheRightPasswordAndAWrongOneIsNamed() throws Exception {
        String keys = selfSignedKeys();
        Path events = Files.writeString(folder.resolve("events.csv"), "source,target\nann,bo\nbo,cy\n");
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, brokerProperties(keys))) {
            var refused = weft("send", events, "--config", config(broker, keys, "not-" + password));
            assertThat(refused.exit()).isEqualTo(1);
            assertThat(refused.said()).contains("credentials").doesNotContain(password);

            Path config = config(broker, keys, password);
            assertThat(weft("send", events, "--config", config).exit()).isZero();
            Map<String, String> flags = Map.of("data", folder.resolve("data").toString(), "http.port", "0");
            try (Node node = Node.start(Settings.load(config, Map.of(), flags))) {
                ApiClient api = new ApiClient(node.url());
                api.statusWhen(status -> status.at("/model/cells").asInt() == 2);
                assertThat(api.top("ann", "link", 5)).containsExactly("cy");
            }
        }
    }

    private Map<String, String> brokerProperties(String keys) {
        return Map.of(
                "listener.security.protocol.map",
                "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "sasl.mechanism.inter.broker.protocol",
                "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                (LOGIN + " user_weft=\"%s\";").formatted(password, password),
                "ssl.keystore.location",
                keys,
                "ssl.keystore.password",
                password,
                "ssl.truststore.location",
                keys,
                "ssl.truststore.password",
                password);
    }

    private Path config(EmbeddedBroker broker, String keys, String login) throws IOException {
        return Files.writeString(
                folder.resolve("weft.toml"), """
                [kafka]
                servers = "%s"
                partitions = 1
                [kafka.properties]
                "security.protocol" = "SASL_SSL"
                "sasl.mechanism" = "PLAIN"
                "sasl.jaas.config" = '%s;'
                "ssl.truststore.location" = '%s'
                "ssl.truststore.password" = "%s"
                """.formatted(broker.servers(), LOGIN.formatted(login), keys, password));
    }

    private String selfSignedKeys() throws IOException, InterruptedException {
        String keys = folder.resolve("keys.p12").toString();
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
        command.addAll(List.of("-genkeypair -keyalg EC -dname CN=broker -ext san=ip:127.0.0.1".split(" ")));
        command.addAll(List.of("-keystore", keys, "-storepass", password));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        return keys;
    }
}
