package dev.weft.app.node;

import dev.weft.model.ModelSummary;
import dev.weft.model.io.ModelFile;
import dev.weft.stream.BrokerException;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topics;
import dev.weft.stream.ingest.IngestService;
import dev.weft.stream.store.PartitionTotals;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** How much a deployment holds, as far as can be learnt without starting a node. */
record DataSize(long users, long cells, int relations) {
    /** From the cluster's counters, which are there before any model is. */
    static Optional<DataSize> inKafka(KafkaConnection connection) {
        try (Topics topics = Topics.openExisting(connection, Optional.empty())) {
            List<PartitionTotals> totals = IngestService.totalsOf(topics);
            return Optional.of(new DataSize(
                            totals.stream().mapToLong(PartitionTotals::users).sum(),
                            totals.stream()
                                    .flatMap(one -> one.cells().values().stream())
                                    .mapToLong(Long::longValue)
                                    .sum(),
                            (int) totals.stream()
                                    .flatMap(one -> one.cells().keySet().stream())
                                    .distinct()
                                    .count()))
                    .filter(size -> size.cells > 0);
        } catch (BrokerException noDeployment) {
            return Optional.empty();
        }
    }

    static Optional<DataSize> ofNewestModel(Path models) {
        return files(models)
                .flatMap(DataSize::summaryOf)
                .max(Comparator.comparingLong(ModelSummary::version))
                .map(summary -> new DataSize(summary.users(), summary.cells(), summary.relations()));
    }

    static long largestFile(Path models) {
        return files(models).mapToLong(File::length).max().orElse(0);
    }

    private static Stream<File> files(Path models) {
        return Stream.ofNullable(models.toFile().listFiles()).flatMap(Arrays::stream);
    }

    private static Stream<ModelSummary> summaryOf(File file) {
        try {
            return Stream.of(ModelFile.readSummary(file.toPath()));
        } catch (IOException noModel) {
            return Stream.empty();
        }
    }
}
