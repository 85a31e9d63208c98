package dev.weft.model.io;

import dev.weft.model.BlendWeights;
import dev.weft.model.DegreeSums;
import dev.weft.model.FittedTensor;
import dev.weft.model.Hyperparameters;
import dev.weft.model.IndexedLinks;
import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.model.ModelLineage;
import dev.weft.model.ModelSummary;
import dev.weft.model.NamedGraph;
import dev.weft.model.SortedLinks;
import dev.weft.model.ValueRanges;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.factor.DenseFactors;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.influence.DefenceReport;
import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.state.Exclusions;
import dev.weft.state.policy.RelationRoles;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads what follows the summary in a model of format 1, and indexes it in the heap. Every array is its length as an
 * int, then its items:
 *
 * <pre>
 * bytes           {@link SmallParts}, as JSON
 * texts, texts    the users' and the relations' names, each as bytes
 * ints, longs ×2  the {@link LinkGraph}'s starts, keys and payloads
 * longs, floats   the {@link AgeScale}'s times and ages
 * floats ×2       the {@link DegreeSums} of rows and of columns
 * for each mode   its {@link Factor}: left and right as floats, then s and y as the longs of doubles
 * int             a checksum
 * </pre>
 */
final class Format1Reader {
    private record SmallParts(
            @Nullable BlendWeights blend, Exclusions exclusions, ModelLineage lineage, double offset, int modes) {}

    private Format1Reader() {}

    static Model read(ArrayInput in, ModelSummary summary) throws IOException {
        in.requireRoomInHeap();
        SmallParts small = ModelJson.parse(in.bytes(), SmallParts.class);
        IdDictionary users = new IdDictionary(in.texts());
        IdDictionary relations = new IdDictionary(in.texts());
        LinkGraph graph = new LinkGraph(relations.size(), in.ints(), in.longs(), in.longs());
        graph.validate();
        AgeScale timeline = new AgeScale(in.longs(), in.floats());
        DegreeSums sums = new DegreeSums(in.floats(), in.floats());
        List<Factor> modes = new ArrayList<>();
        for (int axis = 0; axis < small.modes; axis++) {
            modes.add(new Factor(axis, in.floats(), in.floats(), doubles(in.longs()), doubles(in.longs())));
        }
        in.checksum();
        in.requireEnd();
        if (small.lineage == null
                || graph.users() != users.size()
                || sums.rows().length() != users.size()
                || sums.columns().length() != users.size()) {
            throw ModelFileException.damaged("its parts do not belong together");
        }
        DenseFactors factors = new DenseFactors(
                new Factorization(DenseFactors.shape(users.size(), relations.size()), small.offset, modes));
        // That release knew no roles, and learned from every relation.
        RelationRoles roles = new RelationRoles(Set.of(), Set.of(), Set.of(), Set.of());
        IndexedLinks.Context context = new IndexedLinks.Context(small.exclusions, roles, DefenceReport.NONE);
        IndexedLinks links =
                IndexedLinks.of(SortedLinks.allCounted(new NamedGraph(users, relations, graph), timeline, context));
        LinkValues values = new LinkValues(Objects.requireNonNullElse(summary.recipe(), Hyperparameters.DEFAULTS));
        return new Model(
                summary,
                links,
                FittedTensor.of(factors, sums, ValueRanges.NONE, values, relations.size()),
                small.blend,
                small.lineage);
    }

    private static double[] doubles(long[] bits) {
        return Arrays.stream(bits).mapToDouble(Double::longBitsToDouble).toArray();
    }
}
