package dev.weft.app.node.faults;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The figures of a run. Any thread may add to them. */
final class FaultReport {
    private final Map<Fault, List<Double>> seconds = new EnumMap<>(Fault.class);
    private final Map<Fault, Replies> queries = new EnumMap<>(Fault.class);
    private Replies allQueries = Replies.NONE;
    private Replies allWrites = Replies.NONE;
    private long events;

    /** How many requests were answered, how many of those from state that was marked stale, and how many got 503. */
    record Replies(long answered, long stale, long refused) {
        static final Replies NONE = new Replies(0, 0, 0);

        Replies plus(Replies more) {
            return new Replies(answered + more.answered, stale + more.stale, refused + more.refused);
        }

        Replies minus(Replies earlier) {
            return new Replies(answered - earlier.answered, stale - earlier.stale, refused - earlier.refused);
        }

        double percentRefused() {
            return 100.0 * refused / Math.max(1, answered + refused);
        }
    }

    synchronized void add(Fault fault, double toRecover, double inAll, Replies meanwhile) {
        seconds.computeIfAbsent(fault, kind -> new ArrayList<>()).add(toRecover);
        queries.merge(fault, meanwhile, Replies::plus);
        System.out.printf(
                "fault %d, %s: new events showed again after %.1f s of %.1f; %d of %d queries got 503%n",
                faults(), fault, toRecover, inAll, meanwhile.refused, meanwhile.answered + meanwhile.refused);
    }

    synchronized void addTotals(int applied, Replies ofQueries, Replies ofWrites) {
        events += applied;
        allQueries = allQueries.plus(ofQueries);
        allWrites = allWrites.plus(ofWrites);
    }

    synchronized void print(long seed) {
        System.out.println("| fault | times | median, s | worst, s | queries that got 503 |");
        seconds.forEach((fault, all) -> {
            List<Double> sorted = all.stream().sorted().toList();
            System.out.printf(
                    "| %s | %d | %.1f | %.1f | %.1f%% |%n",
                    fault,
                    all.size(),
                    sorted.get(all.size() / 2),
                    sorted.get(all.size() - 1),
                    queries.get(fault).percentRefused());
        });
        System.out.printf(
                "seed %d: %d faults, %d events. Of %d queries, %.2f%% got 503 and %d were answered as stale. Of %d writes, %.2f%% got 503%n",
                seed,
                faults(),
                events,
                allQueries.answered + allQueries.refused,
                allQueries.percentRefused(),
                allQueries.stale,
                allWrites.answered + allWrites.refused,
                allWrites.percentRefused());
    }

    private int faults() {
        return seconds.values().stream().mapToInt(List::size).sum();
    }
}
