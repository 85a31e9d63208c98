package dev.weft.model.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.model.Model;
import dev.weft.model.factor.CompactFactors;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Recommendations;
import dev.weft.train.Communities;
import dev.weft.train.Trainer;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import dev.weft.train.fit.TrainingMonitor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFileTest {
    /** Written by the first release, and never to be written again. */
    static final Path FORMAT_1 = Path.of("src/test/resources/dev/weft/model/io/format-1.model");

    private static final Path FORMAT_2 = FORMAT_1.resolveSibling("format-2.model");
    private static final int VERSION_AT = 8;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"1", "2", "3"})
    void aSavedModelAnswersAsItDid(String modes) throws IOException {
        Model model = Communities.train(Communities.events(2, 1), "modes", modes);
        Path file = folder.resolve("a model");
        ModelFile.write(model, file);

        assertThat(answer(ModelFile.read(file), "c0u9")).isEqualTo(answer(model, "c0u9"));
        assertThat(ModelFile.readSummary(file)).isEqualTo(model.summary());
        assertThat(folder.toFile().list()).containsExactly("a model");
    }

    static List<Path> formats() {
        return List.of(FORMAT_1, FORMAT_2);
    }

    @Test
    void aModelOfTheFirstFormatIsWarmStartedIntoTheCompactForm() throws IOException {
        Model old = ModelFile.read(FORMAT_1);
        Map<String, String> settings = new HashMap<>();
        Stream.of(old.lineage().settings().split(" "))
                .filter(word -> word.contains("="))
                .forEach(word -> settings.put(word.split("=", 2)[0], word.split("=", 2)[1]));

        Model next = new Trainer(TrainSettings.parse(settings), TrainingMonitor.SILENT)
                .train(Communities.table(Communities.events(2, 1)), old);

        assertThat(next.summary().warmStart()).isTrue();
        assertThat(next.factors()).isInstanceOf(CompactFactors.class);
        assertThat(answer(next, "c1u9").items().subList(0, 3))
                .allMatch(item -> item.target().startsWith("c1"));
    }

    @Test
    void queriesOutlastTheirFileAndTheCollectionOfOtherMappings() throws IOException {
        Path file = Files.copy(FORMAT_2, folder.resolve("model"));
        Recommendations expected = answer(ModelFile.read(file), "c0u9");
        List<Recommender> mapped = new ArrayList<>();
        for (int copy = 0; copy < 40; copy++) {
            mapped.add(Recommender.offline(ModelFile.read(file), RankSettings.DEFAULTS));
        }
        Files.delete(file);

        IntStream.range(0, mapped.size()).parallel().forEach(copy -> {
            Recommender only = mapped.set(copy, null);
            if (copy % 8 == 0) {
                System.gc();
            }
            assertThat(only.recommend(Query.of("c0u9", null, 10).explained())).isEqualTo(expected);
        });
    }

    @Test
    void aCutFileIsRefusedByName() throws IOException {
        byte[] whole = Files.readAllBytes(FORMAT_2);
        Path file = Files.write(folder.resolve("cut.model"), Arrays.copyOf(whole, whole.length - 100));

        assertThatThrownBy(() -> ModelFile.read(file)).hasMessageContainingAll("cut.model", "cut short");
    }

    @Test
    void manyRelationsTakeRoomOnlyForThePathsThatWereSeen() throws IOException {
        Random random = new Random(1);
        List<Event> events = IntStream.range(0, 2560)
                .mapToObj(link -> Event.link("u" + random.nextInt(200), "u" + random.nextInt(200), "r" + link % 128))
                .toList();
        Model model = Communities.train(events, "rank", "2");

        // A table of every kind of path would take 128 × 387² × 8 bytes: 153 MB.
        assertThat(model.links().sections().bytes()).isLessThan(8_000_000);
    }

    @ParameterizedTest
    @MethodSource("formats")
    void everyFormatStillOpens(Path sample) throws IOException {
        Model model = ModelFile.read(sample);

        assertThat(model.relations().all()).containsExactlyInAnyOrder("follow", "message");
        assertThat(model.blend()).isNotNull();
        assertThat(answer(model, "c1u9").items().subList(0, 3))
                .allMatch(item -> item.target().startsWith("c1"));
    }

    @Test
    void aNewerFormatIsRefusedByName() throws IOException {
        byte[] bytes = Files.readAllBytes(FORMAT_1);
        bytes[VERSION_AT] = ModelFile.FORMAT + 1;
        assertThatThrownBy(() -> read(bytes)).hasMessageContainingAll("format version 3", "upgrade Weft");
    }

    @ParameterizedTest
    @MethodSource("formats")
    void damageAnywhereIsFound(Path sample) throws IOException {
        byte[] whole = Files.readAllBytes(sample);
        for (int at = 0; at < whole.length; at += 1 + at / 40) {
            byte[] cut = Arrays.copyOf(whole, at);
            byte[] flipped = whole.clone();
            flipped[at] ^= (byte) (1 << at % 8);
            assertThatThrownBy(() -> read(cut)).isInstanceOf(ModelFileException.class);
            assertThatThrownBy(() -> read(flipped)).isInstanceOf(ModelFileException.class);
        }
        assertThatThrownBy(() -> read(Arrays.copyOf(whole, whole.length + 1))).hasMessageContaining("past its end");
    }

    @Test
    void theNextModelHoldsNothingOfAnErasedUser() throws IOException {
        CellTable table = Communities.table(Communities.events(2, 1));
        table.apply(Event.link("to-be-erased", "c0u1", "follow").at(Communities.START));
        table.apply(Event.of(Op.BLOCK, "c0u2", "to-be-erased", "link"));
        Trainer trainer = new Trainer(Communities.settings(), TrainingMonitor.SILENT);
        Model before = trainer.train(table, null);
        table.apply(Event.of(Op.ERASE, "to-be-erased", "", "link"));
        Model after = trainer.train(table, before);

        assertThat(after.summary().warmStart()).isTrue();
        assertThat(text(before)).contains("to-be-erased");
        assertThat(text(after)).doesNotContain("to-be-erased");
        assertThat(after.ties().users()).isEqualTo(before.users().size() - 1);
    }

    static Model read(byte[] bytes) throws IOException {
        return ModelFile.read(Channels.newChannel(new ByteArrayInputStream(bytes)), bytes.length);
    }

    static Recommendations answer(Model model, String user) {
        return Recommender.offline(model, RankSettings.DEFAULTS)
                .recommend(Query.of(user, null, 10).explained());
    }

    private String text(Model model) throws IOException {
        ModelFile.write(model, folder.resolve("model"));
        return Files.readString(folder.resolve("model"), StandardCharsets.ISO_8859_1);
    }
}
