package dev.weft.model.influence;

import dev.weft.model.graph.LinkGraph;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Chooses the links that do not count, by three limits in turn: on what each account sends, on what each receives from
 * new accounts, and on what all new accounts send in one period. Training and the links since a model both pass here.
 *
 * <p>A link counts in full or not at all, so nothing downstream needs weights. Where a share counts, it is every
 * so-manyth link and not one chosen by a hash, for which ids could be searched.
 */
public final class InfluenceFilter {
    private static final int MAX_LISTED = 1000;

    /** An account that lost fewer links than this is not worth an operator's time. */
    private static final int LEAST_LISTED = 3;

    private final LinkPairs pairs;
    private final AccountStandings standings;
    private final InfluenceLimits limits;
    private final BitSet dropped = new BitSet();

    /** For each {@link DiscountedAccount.Reason}, how many links each account lost. */
    private final Map<DiscountedAccount.Reason, Int2IntOpenHashMap> losses =
            new EnumMap<>(DiscountedAccount.Reason.class);

    private final int[] newFollowers;

    /** The standings include this graph's links. {@code periodOfAge} gives a number under 128. */
    public InfluenceFilter(
            LinkGraph graph, AccountStandings standings, InfluenceLimits limits, IntUnaryOperator periodOfAge) {
        pairs = new LinkPairs(graph);
        this.standings = standings;
        this.limits = limits;
        newFollowers = new int[graph.users()];
        int[] newcomers = IntStream.range(0, graph.users())
                .filter(user -> standings.level(user) == TrustLevel.NEW)
                .toArray();
        limitSenders();
        limitTargets(newcomers);
        limitPeriods(newcomers, periodOfAge);
    }

    private void limitSenders() {
        for (int user = 0; user < newFollowers.length; user++) {
            double share =
                    limits.senderShare(standings.level(user), standings.endorsements(user), standings.sent(user));
            if (share < 1) {
                int[] seen = {0};
                pairs.forEach(user, (source, target, cell, end) -> {
                    if (!pairs.isReturned(source, target, other -> standings.level(other) == TrustLevel.ESTABLISHED)
                            && !keeps(seen[0]++, share)) {
                        drop(source, cell, end, DiscountedAccount.Reason.MASS_FOLLOWING);
                    }
                });
            }
        }
    }

    private void limitTargets(int[] newcomers) {
        forKept(newcomers, (source, target, cell, end) -> newFollowers[target]++);
        int[] seen = new int[newFollowers.length];
        forKept(newcomers, (source, target, cell, end) -> {
            if (!keeps(
                    seen[target]++,
                    limits.targetShare(
                            standings.level(target), standings.endorsements(target), newFollowers[target]))) {
                drop(source, cell, end, DiscountedAccount.Reason.UNTRUSTED_TARGETS);
                lose(target, DiscountedAccount.Reason.UNTRUSTED_FOLLOWERS);
            }
        });
    }

    private void limitPeriods(int[] newcomers, IntUnaryOperator periodOfAge) {
        int[] links = new int[Byte.MAX_VALUE + 1];
        int[] trusted = new int[links.length];
        int[] seen = new int[links.length];
        pairs.forEach((source, target, cell, end) -> {
            if (!dropped.get(cell)) {
                (standings.level(source) == TrustLevel.NEW ? links : trusted)
                        [periodOfAge.applyAsInt(pairs.age(cell, end))]++;
            }
        });
        forKept(newcomers, (source, target, cell, end) -> {
            int period = periodOfAge.applyAsInt(pairs.age(cell, end));
            if (!keeps(seen[period]++, limits.periodShare(trusted[period], links[period]))) {
                drop(source, cell, end, DiscountedAccount.Reason.SURGE);
            }
        });
    }

    private void forKept(int[] sources, LinkPairs.Visitor visitor) {
        for (int user : sources) {
            pairs.forEach(user, (source, target, cell, end) -> {
                if (!dropped.get(cell)) {
                    visitor.accept(source, target, cell, end);
                }
            });
        }
    }

    /** Of n links in turn, this keeps ⌊n · share⌋. */
    private static boolean keeps(int place, double share) {
        return (int) ((place + 1) * share + 1e-9) > (int) (place * share + 1e-9);
    }

    private void drop(int source, int cell, int end, DiscountedAccount.Reason reason) {
        dropped.set(cell, end);
        lose(source, reason);
    }

    private void lose(int user, DiscountedAccount.Reason reason) {
        losses.computeIfAbsent(reason, absent -> new Int2IntOpenHashMap()).addTo(user, 1);
    }

    /** The graph's cells that do not count. */
    public BitSet dropped() {
        return dropped;
    }

    /** The accounts that lost the most, each under the limit that took the most from it. */
    public List<DiscountedAccount> discounted(IntFunction<String> names) {
        Map<Integer, Map.Entry<DiscountedAccount.Reason, Integer>> worst = new HashMap<>();
        losses.forEach((reason, byUser) -> byUser.int2IntEntrySet().stream()
                .filter(loss -> loss.getIntValue() >= LEAST_LISTED)
                .forEach(loss -> worst.merge(
                        loss.getIntKey(),
                        Map.entry(reason, loss.getIntValue()),
                        (one, other) -> other.getValue() > one.getValue() ? other : one)));
        return worst.entrySet().stream()
                .map(each -> account(
                        each.getKey(),
                        names.apply(each.getKey()),
                        each.getValue().getKey(),
                        each.getValue().getValue()))
                .sorted(DiscountedAccount.ORDER)
                .limit(MAX_LISTED)
                .toList();
    }

    private DiscountedAccount account(int user, String name, DiscountedAccount.Reason reason, int lost) {
        if (reason == DiscountedAccount.Reason.UNTRUSTED_FOLLOWERS) {
            return new DiscountedAccount(name, reason, newFollowers[user], newFollowers[user] - lost);
        }
        int[] linksAndCounted = new int[2];
        pairs.forEach(user, (source, target, cell, end) -> {
            linksAndCounted[0]++;
            linksAndCounted[1] += dropped.get(cell) ? 0 : 1;
        });
        return new DiscountedAccount(name, reason, linksAndCounted[0], linksAndCounted[1]);
    }
}
