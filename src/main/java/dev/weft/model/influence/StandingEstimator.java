package dev.weft.model.influence;

import dev.weft.model.array.PackedArray;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Works out whom to trust, and what is usual, from the graph alone.
 *
 * <p>Trust starts in the older half of the links, which an attack cannot add to afterwards. It flows along links, and
 * an account has only so much to give: a group that few trusted accounts link to stays untrusted however much it links
 * within itself. What is usual is measured by medians and quantiles of trusted accounts, which an attack cannot move.
 */
public final class StandingEstimator {
    /** With fewer cells than this nothing is usual yet, and everything counts. */
    public static final int MIN_CELLS = 500;

    private static final int PERIODS = 20;

    /** The links of a deployment's first ten minutes are all old, so that an import in several parts is one whole. */
    private static final int FIRST_MINUTES = AgeScale.OLDEST / 42;

    /** If accounts that are linked to send less than this share of the links, as on two sides, age alone gives trust. */
    private static final double LINKED_SENDERS = 0.2;

    /** How many accounts an old one can vouch for in full. Any other passes on only what it has received. */
    private static final double VOUCHES = 64;

    private static final int HOPS = 2;
    private static final double ENOUGH = 0.5;

    /** A newer account is established too once it has so many endorsements, and so many for each link that it sends. */
    private static final double WELL_ENDORSED = 5;

    private static final double ENDORSED_SHARE = 0.2;

    private static final double LEAST_ESTABLISHED_LINKS = 50;
    private static final double LEAST_NEWCOMER_LINKS = 10;

    private final LinkGraph graph;
    private final LinkPairs pairs;
    private final int oldFrom;
    private final BitSet oldTargets = new BitSet();
    private final BitSet oldSources = new BitSet();
    private final BitSet established = new BitSet();
    private final BitSet trusted = new BitSet();
    private final float[] endorsements;
    private final boolean trustNeedsLinks;
    private final int[] sent;

    /**
     * What was found.
     *
     * @param periods for each age, its period, from 0 for the newest
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Estimate(AccountStandings standings, InfluenceLimits limits, byte[] periods) {}

    public static Estimate of(LinkGraph graph) {
        return new StandingEstimator(graph).estimate();
    }

    private StandingEstimator(LinkGraph graph) {
        this.graph = graph;
        pairs = new LinkPairs(graph);
        oldFrom = oldFrom(graph);
        endorsements = new float[graph.users()];
        int[] oldSent = new int[graph.users()];
        pairs.forEach((source, target, cell, end) -> {
            if (pairs.age(cell, end) >= oldFrom) {
                oldSent[source]++;
                oldSources.set(source);
                oldTargets.set(target);
            }
        });
        trustNeedsLinks = oldTargets.stream().mapToLong(user -> oldSent[user]).sum()
                >= LINKED_SENDERS * IntStream.of(oldSent).asLongStream().sum();
        established.or(oldTargets);
        if (trustNeedsLinks) {
            established.andNot(new ClosedGroups(graph, oldFrom).among(established, oldSent));
        } else {
            established.or(oldSources);
        }
        trusted.or(established);
        vouch(established, giver -> VOUCHES);
        for (int hop = 0; hop < HOPS; hop++) {
            float[] held = endorsements.clone();
            BitSet vouched = newlyTrusted();
            vouch(vouched, giver -> held[giver]);
        }
        newlyTrusted();
        int[] unreturned = pairs.unreturned(established::get);
        trusted.stream()
                .filter(user -> endorsements[user] >= Math.max(WELL_ENDORSED, ENDORSED_SHARE * unreturned[user]))
                .forEach(established::set);
        sent = pairs.unreturned(established::get);
    }

    private static int oldFrom(LinkGraph graph) {
        int step = graph.cells() / 100_000 + 1;
        int[] ages = IntStream.range(0, graph.cells() / step)
                .map(at -> graph.firstAge(at * step))
                .sorted()
                .toArray();
        return Math.min(ages[ages.length / 2], ages[ages.length - 1] - FIRST_MINUTES);
    }

    /** Each giver endorses their targets. Those not yet established share the giver's budget. */
    private void vouch(BitSet givers, IntToDoubleFunction budget) {
        givers.stream().forEach(giver -> {
            int[] newer = {0};
            pairs.forEach(giver, (source, target, cell, end) -> newer[0] += established.get(target) ? 0 : 1);
            float share = (float) Math.min(1, budget.applyAsDouble(giver) / Math.max(1, newer[0]));
            pairs.forEach(
                    giver, (source, target, cell, end) -> endorsements[target] += established.get(target) ? 1 : share);
        });
    }

    private BitSet newlyTrusted() {
        BitSet found = new BitSet();
        for (int user = trusted.nextClearBit(0); user < graph.users(); user = trusted.nextClearBit(user + 1)) {
            found.set(user, endorsements[user] >= ENOUGH);
        }
        trusted.or(found);
        return found;
    }

    private Estimate estimate() {
        int[] fromTrusted = new int[AgeScale.OLDEST + 1];
        int[] fromNew = new int[fromTrusted.length];
        pairs.forEach(
                (source, target, cell, end) -> (trusted.get(source) ? fromTrusted : fromNew)[pairs.age(cell, end)]++);
        double periodLinks =
                Math.max(1, IntStream.of(fromTrusted).asLongStream().sum() / (double) PERIODS);
        byte[] periods = new byte[fromTrusted.length];
        double[][] sums = new double[2][PERIODS];
        long newer = 0;
        for (int age = 0; age < periods.length; newer += fromTrusted[age++]) {
            periods[age] = (byte) Math.min(PERIODS - 1, (int) (newer / periodLinks));
            // Where age alone gives trust, the older half has no new accounts and says nothing of them.
            if (trustNeedsLinks || age < oldFrom) {
                sums[0][periods[age]] += fromTrusted[age];
                sums[1][periods[age]] += fromNew[age];
            }
        }
        double[] ratios = IntStream.range(0, PERIODS)
                .filter(period -> sums[0][period] > 0)
                .mapToDouble(period -> sums[1][period] / sums[0][period])
                .toArray();
        double establishedLinks = Math.max(LEAST_ESTABLISHED_LINKS, 3 * quantile(sentBy(established), 0.95));
        BitSet unlinked = (BitSet) oldSources.clone();
        unlinked.andNot(oldTargets);
        double usual = unlinked.cardinality() >= PERIODS
                ? quantile(sentBy(unlinked), 0.9)
                : quantile(sentBy(established), 0.5);
        InfluenceLimits limits = new InfluenceLimits(
                establishedLinks,
                Math.min(establishedLinks, Math.max(LEAST_NEWCOMER_LINKS, 2 * usual)),
                quantile(ratios, 0.5),
                periodLinks);
        PackedArray accounts = PackedArray.of(
                graph.users(),
                user -> AccountStandings.account(level(user), Math.round(endorsements[user]), sent[user]));
        return new Estimate(new AccountStandings(accounts), limits, periods);
    }

    private TrustLevel level(int user) {
        return established.get(user) ? TrustLevel.ESTABLISHED : trusted.get(user) ? TrustLevel.VOUCHED : TrustLevel.NEW;
    }

    private double[] sentBy(BitSet users) {
        return users.stream()
                .filter(user -> sent[user] > 0)
                .mapToDouble(user -> sent[user])
                .toArray();
    }

    private static double quantile(double[] values, double share) {
        Arrays.sort(values);
        return values.length == 0 ? 0 : values[(int) (share * (values.length - 1))];
    }
}
