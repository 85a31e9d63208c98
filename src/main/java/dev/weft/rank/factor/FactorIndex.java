package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.LinkGraph;
import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.nort.Factor;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A model's factors, arranged for queries. A relation may be {@link LinkGraph#ANY}, whose score is the mean over the
 * relations. Safe for many threads; what a relation needs is built when it is first asked for.
 */
public final class FactorIndex {
    private static final Kernel KERNEL = Kernel.best();

    /** Where {@link #targets} keeps the search for similar users. */
    private static final int ALIKE = LinkGraph.ANY - 1;

    /** In a cosine, lengths count as at least about this share of the mean, or one link would make a twin. */
    private static final double MIN_LENGTH = 0.3;

    final Model model;
    public final LinkValues values;
    public final int users;
    public final int relations;
    final ModeFactors first;
    final ModeFactors second;

    private final ModeFactors third;
    private final float[] boosts;
    private final Map<Integer, InnerProductIndex> targets = new ConcurrentHashMap<>();

    public FactorIndex(Model model) {
        this.model = model;
        values = model.linkValues();
        users = model.users().size();
        relations = model.relations().size();
        List<Factor> factors = model.factors().factors();
        first = new ModeFactors(factors.get(0));
        second = factors.size() > 1 ? new ModeFactors(factors.get(1)) : new ModeFactors(users, users * relations);
        third = factors.size() > 2 ? new ModeFactors(factors.get(2)) : new ModeFactors(relations, 0);
        boosts = floats(users, user -> values.boost(model.margins().columns()[user]));
    }

    /** R₁ᵣ: the first mode's rows for the targets of one relation. */
    Matrix slice(int relation) {
        return first.right.rowRange(relation * users, (relation + 1) * users);
    }

    /** The user's row as it was trained. */
    public UserEmbedding taste(int user) {
        int modes = model.factors().factors().size();
        return new UserEmbedding(
                first.shrunk(first.left.rowRange(user, user + 1)),
                second.shrunk(second.right.everyRow(user, users, relations)),
                third.width() > 0 ? user : -1,
                1 / (modes * values.scale(model.margins().rows()[user])));
    }

    public UserEmbedding blank() {
        return new UserEmbedding(Matrix.zeros(1, first.width()), Matrix.zeros(relations, second.width()), -1, 1);
    }

    public InnerProductIndex.Probe probe(UserEmbedding taste, int relation) {
        float[] extra = new float[taste.thirdRow() < 0 ? 0 : users];
        if (extra.length > 0) {
            Matrix query = third.shrunk(rowOrMean(third.left, relation)).times(taste.scale());
            Matrix rows = third.right.everyRow(taste.thirdRow(), users, users);
            KERNEL.gatherDots(IntStream.range(0, users).toArray(), extra, 0, users, rows, query, 0);
        }
        return new InnerProductIndex.Probe(
                taste.first().times(taste.scale()),
                rowOrMean(taste.second(), relation).times(taste.scale()),
                extra);
    }

    private Matrix rowOrMean(Matrix byRelation, int relation) {
        if (relation != LinkGraph.ANY) {
            return byRelation.rowRange(relation, relation + 1);
        }
        Matrix mean = Matrix.zeros(1, byRelation.columns());
        int[] all = IntStream.range(0, relations).toArray();
        KERNEL.gatherAdd(all, floats(relations, row -> 1.0 / relations), 0, relations, byRelation, mean, 0);
        return mean;
    }

    public InnerProductIndex targets(int relation) {
        return targets.computeIfAbsent(relation == LinkGraph.ANY && relations == 1 ? 0 : relation, this::index);
    }

    /** The weights give queries and targets the same spread in each column; a slice holds about 1/R of s². */
    private InnerProductIndex index(int relation) {
        double slice = Math.sqrt(relations);
        float[] firstWeights = floats(first.width(), at -> first.y[at] == 0 ? 0 : slice * first.kept(at) / first.s[at]);
        float[] secondWeights = floats(second.width(), at -> second.y[at] / slice);
        return new InnerProductIndex(
                new InnerProductIndex.Side(relation == LinkGraph.ANY ? meanSlice() : slice(relation), firstWeights),
                new InnerProductIndex.Side(second.left, secondWeights),
                boosts);
    }

    private Matrix meanSlice() {
        Matrix mean = Matrix.zeros(users, first.width());
        int[] slices = IntStream.range(0, relations).toArray();
        float[] shares = floats(relations, relation -> 1.0 / relations);
        IntStream.range(0, users).parallel().forEach(user -> {
            KERNEL.gatherAdd(slices, shares, 0, relations, first.right.everyRow(user, users, relations), mean, user);
        });
        return mean;
    }

    /** Scores users by the cosine between their rows of [U₁·y₁, U₂·y₂]: how they link, and how they are linked to. */
    public InnerProductIndex alike() {
        return targets.computeIfAbsent(ALIKE, unused -> {
            InnerProductIndex.Side linking = squares(first);
            InnerProductIndex.Side linked = squares(second);
            double floor = floor();
            IntToDoubleFunction squared = user -> linking.squaredLength(user) + linked.squaredLength(user) + floor;
            return new InnerProductIndex(
                    linking, linked, floats(users, user -> 1 / Math.sqrt(squared.applyAsDouble(user))));
        });
    }

    /** The probe for {@link #alike}. A user whom the model does not know has a negative row. */
    public InnerProductIndex.Probe likeness(UserEmbedding taste, int row) {
        Matrix linking = Matrix.zeros(1, first.width());
        Matrix linked = Matrix.zeros(1, second.width());
        double squared = floor();
        for (int at = 0; at < first.width(); at++) {
            double value = taste.first().get(0, at) * first.s[at];
            linking.set(0, at, (float) (value * first.y[at]));
            squared += value * value;
        }
        for (int at = 0; row >= 0 && at < second.width(); at++) {
            double value = second.left.get(row, at) * second.y[at];
            linked.set(0, at, (float) (value * second.y[at]));
            squared += value * value;
        }
        double unit = 1 / Math.sqrt(squared);
        return new InnerProductIndex.Probe(linking.times(unit), linked.times(unit), new float[0]);
    }

    private static InnerProductIndex.Side squares(ModeFactors mode) {
        return new InnerProductIndex.Side(mode.left, floats(mode.width(), at -> mode.y[at] * mode.y[at]));
    }

    private double floor() {
        double total = Float.MIN_NORMAL;
        for (ModeFactors mode : List.of(first, second)) {
            for (double y : mode.y) {
                total += y * y;
            }
        }
        return MIN_LENGTH * MIN_LENGTH * total / Math.max(1, users);
    }

    public static float[] floats(int length, IntToDoubleFunction value) {
        float[] floats = new float[length];
        for (int at = 0; at < length; at++) {
            floats[at] = (float) value.applyAsDouble(at);
        }
        return floats;
    }
}
