package dev.weft.bench.rank;

import dev.weft.bench.support.Table;
import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.CellChange;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * What it costs that the newest events are missing from the model. Every column sees the asking user's own live links,
 * as a service does. The fresh model is a warm retrain of the stale one, with the same blend.
 */
@Command(
        name = "stale",
        description = "NDCG@10 of a stale model, with and without following new links, beside a fresh one's.")
public final class StaleBenchmark implements Callable<Integer> {
    @Parameters(
            arity = "1..*",
            paramLabel = "FOLDER",
            description = "Each holds train.csv.gz, with times, and test.csv.gz.")
    private List<Path> folders = List.of();

    @Option(names = "--newer", description = "The share of the events that the stale model has not seen.")
    private double newer = 0.02;

    @Option(names = "--set", description = "A training setting, such as tune=false.")
    private Map<String, String> settings = new HashMap<>();

    @Override
    public Integer call() throws IOException {
        Table table = new Table(
                "NDCG@10",
                "set",
                "ranker",
                "fresh",
                "stale",
                "following",
                "following / fresh",
                "changes",
                "ms to take them in");
        for (Path folder : folders) {
            List<Event> events = Inputs.events(folder.resolve("train.csv.gz"));
            events.sort(Comparator.comparingLong(Event::time));
            int cut = (int) ((1 - newer) * events.size());
            Model stale = Inputs.train(events.subList(0, cut), settings, null);
            LinkLists live = new LinkLists(events);
            Recommender fresh = new Recommender(Inputs.train(events, settings, stale), live, RankSettings.DEFAULTS);
            Recommender plain = new Recommender(stale, live, RankSettings.DEFAULTS);
            List<CellChange> changes = events.subList(cut, events.size()).stream()
                    .map(live::change)
                    .distinct()
                    .toList();
            long began = System.nanoTime();
            Recommender following = plain.following(changes);
            double millis = (System.nanoTime() - began) / 1e6;
            HeldOutLists test = HeldOutLists.read(folder.resolve("test.csv.gz"));
            for (Ranker ranker : Ranker.values()) {
                double[] ndcg = Stream.of(fresh, plain, following)
                        .mapToDouble(each -> test.ndcg(test.lists(each, ranker)))
                        .toArray();
                table.row(
                        "%s | %s | %.4f | %.4f | %.4f | %.0f%% | %,d | %.0f",
                        folder.getFileName(),
                        ranker.label(),
                        ndcg[0],
                        ndcg[1],
                        ndcg[2],
                        100 * ndcg[2] / ndcg[0],
                        changes.size(),
                        millis);
            }
        }
        return 0;
    }
}
