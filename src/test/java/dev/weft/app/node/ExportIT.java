package dev.weft.app.node;

import static dev.weft.app.node.Commands.weft;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.event.Event;
import dev.weft.stream.Replay;
import dev.weft.stream.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportIT {
    private static final int USERS = 15;

    @TempDir
    Path folder;

    @Test
    void anImportedDeploymentHoldsTheSameAndTreatsLateEventsAlike() throws Exception {
        Random random = new Random(1);
        List<Event> early = events(random, 1_000);
        List<Event> late = events(random, 300).stream()
                .filter(event -> event.op().needsTarget())
                .toList();
        Path export = folder.resolve("state.jsonl.gz");
        try (TestNode from = TestNode.start(folder.resolve("from"), Map.of("model.train", "false"));
                TestNode to =
                        TestNode.start(folder.resolve("to"), Map.of("model.train", "false", "kafka.partitions", "3"))) {
            from.api().apply(early.toArray(Event[]::new));
            assertThat(weft("export", export, "--config", config(from.prefix())).exit())
                    .isZero();
            assertThat(weft("import", export, "--config", config(from.prefix())).said())
                    .contains("has events already");
            assertThat(weft("export", export, "--config", config("mistyped")).said())
                    .contains("no deployment");

            assertThat(weft("import", export, "--config", config(to.prefix())).exit())
                    .isZero();
            assertThat(weft("import", export, "--config", config(to.prefix())).said())
                    .contains("0 new events");

            to.api().settled();
            Path again = folder.resolve("again.jsonl.gz");
            weft("export", again, "--config", config(to.prefix()));
            assertThat(read(again)).containsExactlyInAnyOrderElementsOf(read(export));

            JsonNode status = to.api().apply(late.toArray(Event[]::new));
            List<Event> all = new ArrayList<>(early);
            all.addAll(late);
            Replay expected = new Replay(all);
            assertThat(status.get("cells").asInt()).isEqualTo(expected.cells());
            IntStream.range(0, USERS)
                    .forEach(user -> assertThat(to.api().links("u" + user)).isEqualTo(expected.linksFrom("u" + user)));
        }
    }

    private static List<Event> events(Random random, int count) {
        return IntStream.range(0, count)
                .mapToObj(index -> Replay.randomEvent(random, USERS, 150, random.nextInt(1_000_000)))
                .toList();
    }

    private static List<Event> read(Path export) throws IOException {
        List<Event> events = new ArrayList<>();
        ExportFile.read(export, events::add);
        return events;
    }

    private Path config(String prefix) throws IOException {
        return Files.writeString(
                folder.resolve(prefix + ".toml"),
                "[kafka]\nservers = \"%s\"\nprefix = \"%s\"\n".formatted(TestBroker.servers(), prefix));
    }
}
