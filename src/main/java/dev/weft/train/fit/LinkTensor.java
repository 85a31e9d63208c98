package dev.weft.train.fit;

import dev.weft.model.DegreeSums;
import dev.weft.model.Hyperparameters;
import dev.weft.model.LinkGraph;
import dev.weft.model.LinkValues;
import dev.weft.nort.SparseTensor;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The tensor of the {@code links} objective: decayed, mirrored and scaled by degree. Self-links are left out.
 *
 * @param lossAtZero ½‖O‖²
 */
record LinkTensor(SparseTensor tensor, DegreeSums margins, double lossAtZero) {
    /** Marks a tie that is no cell: one that only runs the other way, and lends nothing. */
    private static final float UNOBSERVED = -1;

    /** Empty if there is no positive link to learn from. */
    static Optional<LinkTensor> of(LinkGraph graph, Hyperparameters recipe) {
        LinkValues rule = new LinkValues(recipe);
        LinkGraph back = graph.reversed();
        DegreeSums margins = DegreeSums.zeros(graph.users());
        int[] counts = new int[graph.users()];
        // A user's ties start where their cells in both directions would, so users can be worked on side by side.
        float[] values = new float[2 * graph.cells()];
        IntStream.range(0, graph.users()).parallel().forEach(user -> {
            int[] next = {graph.start(user) + back.start(user)};
            graph.forEachTie(user, (other, relation, out, in) -> {
                float sent = out < 0 ? 0 : rule.value(graph.weight(out), graph.lastAge(out));
                float received = in < 0 ? 0 : rule.value(back.weight(in), back.lastAge(in));
                float value = rule.mirrored(sent, received);
                boolean observed = out >= 0 || value > 0;
                values[next[0]++] = observed ? value : UNOBSERVED;
                counts[user] += observed ? 1 : 0;
                margins.rows()[user] += value;
                margins.columns()[user] += rule.mirrored(received, sent);
            });
        });
        if (IntStream.range(0, graph.users()).allMatch(user -> margins.rows()[user] == 0)) {
            return Optional.empty();
        }
        return Optional.of(
                scaled(graph, rule, values, margins, IntStream.of(counts).sum()));
    }

    private static LinkTensor scaled(LinkGraph graph, LinkValues rule, float[] values, DegreeSums margins, int cells) {
        float[] columnScales = new float[graph.users()];
        for (int user = 0; user < graph.users(); user++) {
            columnScales[user] = rule.scale(margins.columns()[user]);
        }
        SparseTensor.Builder builder = SparseTensor.builder(graph.users(), graph.users(), graph.relations())
                .reserve(cells);
        double[] squares = {0};
        for (int user = 0; user < graph.users(); user++) {
            int source = user;
            float rowScale = rule.scale(margins.rows()[user]);
            int[] next = {graph.start(user) + graph.reversed().start(user)};
            graph.forEachTie(user, (other, relation, out, in) -> {
                float value = values[next[0]++];
                if (value != UNOBSERVED) {
                    value *= rowScale * columnScales[other];
                    builder.add(source, other, relation, value);
                    squares[0] += value * value;
                }
            });
        }
        return new LinkTensor(builder.build(), margins, squares[0] / 2);
    }
}
