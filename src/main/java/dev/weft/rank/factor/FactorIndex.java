package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.model.factor.Factors;
import dev.weft.model.factor.SearchOrder;
import dev.weft.model.factor.SearchOrders;
import dev.weft.model.factor.TargetLengths;
import dev.weft.model.graph.LinkGraph;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.RowCache;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A model's factors, arranged for queries. A relation may be {@link LinkGraph#ANY}, whose score is the mean over the
 * relations. Safe for many threads. It builds nothing but caches of rows, which fill as they are asked for.
 */
public final class FactorIndex {
    private static final Kernel KERNEL = Kernel.best();
    private static final long CACHE_BYTES = Math.min(Runtime.getRuntime().maxMemory() / 32, 1L << 28);

    /** The share of the heap for the rows of candidates, beside those of the searches above. */
    private static final double ROWS_SHARE = 1.0 / 14;

    /** Where the list of those with no ties in a relation is kept among the others. */
    private static final int UNTIED = LinkGraph.ANY - 1;

    final CurrentModel model;
    final Factors factors;
    final LinkValues values;
    final float[] firstKept;
    final float[] secondKept;
    private final Trained trained;
    private final Map<Integer, TargetList> changed = new HashMap<>();
    private final Map<Integer, InnerProductIndex> targets = new ConcurrentHashMap<>();

    /** What does not depend on the recent links, and so outlasts each update of them. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Trained(
            LinkValues values,
            TargetLengths lengths,
            float[] lengthWeights,
            TargetList.Cache cache,
            RowCache rows,
            Map<Integer, TargetList> lists,
            Map<Integer, Matrix> couplings) {
        static Trained of(Model model) {
            Factors factors = model.factors();
            TargetLengths lengths = TargetLengths.of(
                    factors.first(),
                    factors.second(),
                    factors.amplification(),
                    model.users().size(),
                    model.relations().size());
            int first = factors.first().width();
            float[] weights = Matrix.floats(
                    first + factors.second().width(),
                    at -> at < first ? lengths.inbound()[at] : lengths.target()[at - first]);
            return new Trained(
                    model.linkValues(),
                    lengths,
                    weights,
                    new TargetList.Cache(CACHE_BYTES),
                    new RowCache(
                            weights.length + 1,
                            model.users().size(),
                            model.relations().size() == 1
                                    ? 1
                                    : model.relations().size() + 1,
                            ROWS_SHARE,
                            RelationRows.trained(model)),
                    new ConcurrentHashMap<>(),
                    new ConcurrentHashMap<>());
        }
    }

    private final SimilarUsers similar;

    public FactorIndex(Model model) {
        this(new CurrentModel(model), Trained.of(model), null);
    }

    private FactorIndex(CurrentModel model, Trained trained, @Nullable SimilarUsers similar) {
        this.model = model;
        this.trained = trained;
        this.similar = similar == null ? new SimilarUsers(model.model(), trained.lengths, trained.cache) : similar;
        factors = model.model().factors();
        values = trained.values;
        firstKept = Matrix.floats(factors.first().width(), factors.first()::kept);
        secondKept = Matrix.floats(factors.second().width(), factors.second()::kept);
    }

    /** The index of the same model with these recent links. It measures the targets that they have changed. */
    public FactorIndex following(CurrentModel current) {
        FactorIndex next = new FactorIndex(current, trained, similar);
        TargetList.Cache cache = new TargetList.Cache(CACHE_BYTES / 2);
        float[] row = new float[trained.lengthWeights.length + 1];
        current.changedUsers().forEach((relation, users) -> {
            TargetRows rows = next.rows(next.slot(relation));
            LongArrayList entries = new LongArrayList(users.size());
            users.forEach(user -> {
                float boost = rows.read(user, row, 0);
                entries.add(SearchOrder.entry(
                        user, boost * Math.sqrt(TargetLengths.squared(trained.lengthWeights, row, 0))));
            });
            next.changed.put(next.slot(relation), new TargetList(SearchOrder.of(List.of(entries)), rows, cache));
        });
        return next;
    }

    /** The user's row as it was trained. */
    public UserEmbedding embedding(int user) {
        Matrix first = Matrix.zeros(1, firstKept.length);
        factors.readSource(user, first.data(), 0);
        first.scaleColumns(firstKept);
        Int2ObjectMap<Matrix> read = new Int2ObjectOpenHashMap<>(2);
        IntFunction<Matrix> second = relation -> read.computeIfAbsent(slot(relation), absent -> {
            Matrix row = Matrix.zeros(1, secondKept.length);
            factors.readOutbound(user, slot(relation), row.data(), 0);
            row.scaleColumns(secondKept);
            return row;
        });
        int modes = factors.spectra().size();
        return new UserEmbedding(
                first,
                second,
                modes == 3 ? user : -1,
                1 / (modes * values.scale(model.model().tensor().sums().row(user))));
    }

    public UserEmbedding blank() {
        return new UserEmbedding(
                Matrix.zeros(1, firstKept.length), relation -> Matrix.zeros(1, secondKept.length), -1, 1);
    }

    /** Since R₁ = G F + U₂ Pᵀ, the query against [G, U₂] is [a F, a P + b]. */
    public Probe probe(UserEmbedding embedding, int relation) {
        int first = firstKept.length;
        Matrix a = embedding.first().times(embedding.scale());
        Matrix b = embedding.second().apply(relation).times(embedding.scale());
        Matrix coupled = b.times(1);
        if (!embedding.isBlank()) {
            KERNEL.multiplyAdd(a, factors.coupling(slot(relation)), coupled);
        }
        a.scaleColumns(factors.amplification());
        Matrix row = Matrix.of(
                1, first + secondKept.length, (only, at) -> at < first ? a.get(0, at) : coupled.get(0, at - first));
        Matrix secondMode = Matrix.of(1, row.columns(), (only, at) -> at < first ? 0 : b.get(0, at - first));
        float[] third = embedding.thirdRow() < 0 ? new float[0] : factors.thirdMode(embedding.thirdRow(), relation);
        double firstHalf = TargetLengths.dualSquared(trained.lengths.inbound(), row.data(), 0);
        double secondHalf = TargetLengths.dualSquared(trained.lengths.target(), row.data(), first);
        return new Probe(
                row,
                secondMode,
                Matrix.floats(third.length, user -> embedding.scale() * third[user]),
                (float) Math.sqrt(firstHalf + secondHalf),
                (float) Math.sqrt(secondHalf));
    }

    /** The same probe, whose part is not the second mode's but that of the first so many components of each mode. */
    public Probe partial(Probe probe, int components) {
        int first = firstKept.length;
        Matrix row = probe.row();
        return new Probe(
                row,
                Matrix.of(
                        1,
                        row.columns(),
                        (only, at) -> (at < first ? at : at - first) < components ? row.get(0, at) : 0),
                probe.extra(),
                probe.length(),
                probe.secondHalfLength());
    }

    public InnerProductIndex targets(int relation) {
        return targets.computeIfAbsent(slot(relation), this::index);
    }

    public LinkValues values() {
        return values;
    }

    /** Overwrites the first floats with a trained target's [Gᵣ, U₂], and one more. */
    void readTrained(int user, int relation, float[] out) {
        trained.rows.read(user, relation, out, 0);
    }

    /** Pᵣᵀ. */
    Matrix transposedCoupling(int relation) {
        return trained.couplings.computeIfAbsent(
                relation, absent -> factors.coupling(relation).transposed().times(1));
    }

    public SimilarUsers similar() {
        return similar;
    }

    private InnerProductIndex index(int relation) {
        List<InnerProductIndex.Part> parts = new ArrayList<>();
        TargetList recent = changed.get(relation);
        if (recent != null) {
            parts.add(new InnerProductIndex.Part(recent, user -> true, false));
        }
        IntPredicate unchanged = user -> !model.hasChanged(user, relation);
        TargetList tied = trainedList(relation);
        parts.add(new InnerProductIndex.Part(tied, unchanged, false));
        if (tied.size() < model.trainedUsers()) {
            parts.add(new InnerProductIndex.Part(
                    trainedList(UNTIED), unchanged.and(user -> !factors.hasInbound(user, relation)), true));
        }
        return new InnerProductIndex(model.users(), rows(relation), trained.lengthWeights, parts);
    }

    private TargetList trainedList(int relation) {
        SearchOrders orders = model.model().tensor().orders();
        // No tie is in a relation past the last, so that one's rows are those of the untied.
        return trained.lists.computeIfAbsent(
                relation,
                absent -> new TargetList(
                        relation == UNTIED ? orders.untied() : orders.of(relation),
                        new RelationRows(
                                new CurrentModel(model.model()),
                                values,
                                RelationRows.trained(model.model()),
                                relation == UNTIED ? model.relations() : relation),
                        trained.cache));
    }

    private TargetRows rows(int relation) {
        return new RelationRows(model, values, trained.rows::read, relation);
    }

    /** With one relation, all together is that one. */
    private int slot(int relation) {
        return model.relations() == 1 ? 0 : relation;
    }
}
