package dev.weft.stream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.state.CellHistory;
import dev.weft.state.LiveState;
import dev.weft.state.LiveState.Link;
import dev.weft.state.UserStatus;
import dev.weft.stream.store.StoreKey;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a release has stored must open in every later one. */
class StoredEntriesTest {
    @Test
    void formatOneIsReadAndBuiltOn() throws IOException {
        TestPartitions restored = new TestPartitions(1, TestPartitions.USUAL, sample("cells-format-1.txt"));

        restored.apply(
                Event.link("ann", "bo", "follow").at(1_500),
                Event.link("ann", "cy", "follow").at(1_500));

        LiveState.Surroundings around = restored.reader(0).around("ann", 9, 9);
        assertThat(around.out())
                .containsExactly(new Link("bo", "follow", 2, 1_000, 1_500), new Link("用户", "like", 42.5, 10, 100));
        assertThat(around.barred()).containsExactlyInAnyOrder("di", "ed");
        assertThat(restored.reader(0).standing("flo")).isEqualTo(new LiveState.Standing(true, 5_000));
        assertThat(restored.reader(0).users("", 9)).containsExactly("ann", "bo");
    }

    @Test
    void usersStayOnThePartitionsThatHoldTheirEntries() {
        assertThat(Stream.of("21", "foobar", "a-little-bit-long-string").map(user -> StoreKey.home(user, 1_000)))
                .containsExactly(340, 166, 112);
    }

    @Test
    void aNewerFormatIsRefusedByName() {
        assertThatThrownBy(() -> CellHistory.of(new byte[] {2, 0})).hasMessageContainingAll("format 2", "upgrade");
        assertThatThrownBy(() -> UserStatus.of(new byte[] {2, 0})).hasMessageContainingAll("format 2", "upgrade");
        assertThatThrownBy(() -> RoutedMessage.of(new byte[] {99})).hasMessageContainingAll("99", "upgrade");
    }

    private List<Map.Entry<byte[], byte[]>> sample(String name) throws IOException {
        try (InputStream in = getClass().getResourceAsStream(name)) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> line.split(" "))
                    .map(hex -> Map.entry(
                            HexFormat.of().parseHex(hex[0]), HexFormat.of().parseHex(hex[1])))
                    .toList();
        }
    }
}
