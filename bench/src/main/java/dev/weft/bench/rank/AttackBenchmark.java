package dev.weft.bench.rank;

import dev.weft.bench.support.Places;
import dev.weft.bench.support.Plot;
import dev.weft.bench.support.Table;
import dev.weft.event.Event;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What each kind of attack gains, and what it costs the honest users, with and without the defence. */
@Command(name = "attacks", description = "An attacker's reach and the honest users' NDCG@10, by the attack's size.")
public final class AttackBenchmark implements Callable<Integer> {
    @Parameters(paramLabel = "FOLDER", description = "Holds train.csv.gz, with times, and test.csv.gz.")
    private Path folder = Path.of("");

    @Option(names = "--days", description = "The attack is spread over so many of the last days.")
    private double days = 7;

    @Option(names = "--followed-back", description = "The share of its links to honest users that they return.")
    private double followedBack;

    @Option(names = "--set", description = "A training setting, such as tune=false.")
    private Map<String, String> settings = new HashMap<>();

    private record Outcome(double reach, double ndcg) {}

    @Override
    public Integer call() throws IOException {
        List<Event> honest = Inputs.events(folder.resolve("train.csv.gz"));
        HeldOutLists test = HeldOutLists.read(folder.resolve("test.csv.gz"));
        double clean = measure(honest, test, true).ndcg;
        Table table = new Table(
                "Attacks on " + folder.getFileName() + ", in percent",
                "attack",
                "size",
                "reach",
                "undefended",
                "NDCG kept",
                "undefended");
        List<Plot> plots = new ArrayList<>();
        for (Attack attack : Attack.values()) {
            List<List<Plot.Point>> lines =
                    Stream.<List<Plot.Point>>generate(ArrayList::new).limit(4).toList();
            for (int size : attack.sizes) {
                List<Event> events = attacked(honest, attack, size);
                Outcome with = measure(events, test, true);
                Outcome without = measure(events, test, false);
                double[] row = {
                    100 * with.reach, 100 * without.reach, 100 * with.ndcg / clean, 100 * without.ndcg / clean
                };
                table.row("%s | %,d | %.1f | %.1f | %.0f | %.0f", attack.title, size, row[0], row[1], row[2], row[3]);
                IntStream.range(0, row.length).forEach(line -> lines.get(line).add(new Plot.Point(size, row[line])));
            }
            Plot plot = Plot.ofPercentages(attack.title + ", %", attack.unit);
            plot.add("reach", lines.get(0));
            plot.add("NDCG kept", lines.get(2));
            plot.add("reach, off", lines.get(1));
            plot.add("NDCG, off", lines.get(3));
            plots.add(plot);
        }
        Plot.write(Places.output("attacks.svg"), plots.toArray(Plot[]::new));
        return 0;
    }

    private List<Event> attacked(List<Event> honest, Attack attack, int size) {
        List<String> users = honest.stream()
                .flatMap(event -> Stream.of(event.source(), event.target()))
                .distinct()
                .toList();
        Set<String> known = Set.copyOf(users);
        long newest = honest.stream().mapToLong(Event::time).max().orElseThrow();
        String relation = honest.get(0).relation();
        Random random = new Random(1);
        List<Event> events = new ArrayList<>(honest);
        attack.send(size, users, random, (source, target) -> {
            long time = newest
                    - (long) (random.nextDouble() * days * Duration.ofDays(1).toMillis());
            events.add(Event.link(source, target, relation).at(time));
            if (known.contains(target) && random.nextDouble() < followedBack) {
                events.add(Event.link(target, source, relation).at(time));
            }
        });
        return events;
    }

    private Outcome measure(List<Event> events, HeldOutLists test, boolean defended) {
        Map<String, String> all = new HashMap<>(settings);
        all.put("resist-cheats", String.valueOf(defended));
        List<List<String>> lists =
                test.lists(Recommender.offline(Inputs.train(events, all, null), RankSettings.DEFAULTS), Ranker.BLEND);
        long reached = lists.stream()
                .filter(list -> list.stream().anyMatch(target -> target.startsWith(Attack.PROMOTED)))
                .count();
        return new Outcome(reached / (double) lists.size(), test.ndcg(lists));
    }
}
