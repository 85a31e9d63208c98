package dev.weft.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.weft.app.node.TestNode;
import dev.weft.stream.TestBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SendIT {
    @Test
    void sendsNothingUntilEveryRowIsGoodOrSkipped(@TempDir Path folder) throws Exception {
        try (TestNode node = TestNode.start(folder.resolve("data"), Map.of())) {
            Path config = Files.writeString(
                    folder.resolve("weft.toml"),
                    "[kafka]\nservers = '%s'\nprefix = '%s'\n".formatted(TestBroker.servers(), node.prefix()));
            Path good = Files.writeString(folder.resolve("good.csv"), "source,target\nann,bo\n");
            String piped = "source,target\nann,cy\nann,\nann,di\n";

            assertThat(CommandRun.fed(piped, "send", good, "-", "--config", config)
                            .exit())
                    .isEqualTo(2);
            CommandRun skipping = CommandRun.fed(piped, "send", good, "-", "--config", config, "--skip-bad-rows");

            assertThat(skipping.out()).isEqualTo("{\"sent\":3}\n");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> node.api().links("ann").size() == 3);
            assertThat(node.api().links("ann").values()).containsOnly(1.0);
        }
    }
}
