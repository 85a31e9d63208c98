package dev.weft.train.fit;

import dev.weft.kernel.Matrix;
import dev.weft.model.DegreeSums;
import dev.weft.model.Hyperparameters;
import dev.weft.model.LinkValues;
import dev.weft.model.graph.TieTable;
import dev.weft.nort.SparseTensor;
import dev.weft.train.solver.RelationCells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The tensor of the {@code links} objective: decayed, mirrored and scaled by degree. Self-links are left out.
 *
 * @param observed for each relation, O by tie; NaN at a tie that only runs the other way, and lends nothing
 * @param lossAtZero ½‖O‖²
 */
record LinkTensor(List<float[]> observed, DegreeSums sums, double lossAtZero) {
    /** Empty if there is no positive link to learn from. */
    static Optional<LinkTensor> of(FitInput input, Hyperparameters parameters) {
        LinkValues rule = new LinkValues(parameters);
        TieTable ties = input.ties();
        float[] rows = new float[ties.users()];
        float[] columns = new float[ties.users()];
        float[] received = new float
                [input.cells().stream().mapToInt(RelationCells::size).max().orElse(0)];
        List<float[]> observed = new ArrayList<>();
        for (RelationCells cells : input.cells()) {
            float[] values = new float[cells.size()];
            cells.forEachRow(ties, (user, firstTie, from, to) -> {
                for (int at = from; at < to; at++) {
                    long cell = ties.inbound(firstTie + at - from);
                    received[at] = TieTable.exists(cell) ? rule.value(ties.weight(cell), TieTable.lastAge(cell)) : -1;
                }
            });
            cells.forEachRow(ties, (user, firstTie, from, to) -> {
                for (int at = from; at < to; at++) {
                    float out = received[cells.mirror(at)];
                    float sent = out < 0 ? 0 : out;
                    float in = received[at] < 0 ? 0 : received[at];
                    float value = rule.mirrored(sent, in);
                    values[at] = out >= 0 || value > 0 ? value : Float.NaN;
                    rows[user] += value;
                    columns[user] += rule.mirrored(in, sent);
                }
            });
            observed.add(values);
        }
        float[] rowScales = Matrix.floats(rows.length, user -> rule.scale(rows[user]));
        float[] columnScales = Matrix.floats(columns.length, user -> rule.scale(columns[user]));
        double[] squares = new double[rows.length];
        for (int relation = 0; relation < observed.size(); relation++) {
            RelationCells cells = input.cells().get(relation);
            float[] values = observed.get(relation);
            cells.forEachRow(ties, (user, firstTie, from, to) -> {
                for (int at = from; at < to; at++) {
                    values[at] *= rowScales[user] * columnScales[cells.other(at)];
                    squares[user] += Float.isNaN(values[at]) ? 0 : values[at] * values[at];
                }
            });
        }
        double lossAtZero = Arrays.stream(squares).sum() / 2;
        return lossAtZero == 0
                ? Optional.empty()
                : Optional.of(new LinkTensor(observed, new DegreeSums(rows, columns), lossAtZero));
    }

    /** The same cells for the library's solver. */
    SparseTensor toSparse(FitInput input) {
        TieTable ties = input.ties();
        SparseTensor.Builder builder = SparseTensor.builder(ties.users(), ties.users(), ties.relations());
        int[] next = new int[ties.relations()];
        for (int user = 0; user < ties.users(); user++) {
            for (long tie = ties.start(user); tie < ties.end(user); tie++) {
                int relation = TieTable.relation(ties.type(ties.entry(tie)));
                float value = observed.get(relation)[next[relation]++];
                if (!Float.isNaN(value)) {
                    builder.add(user, ties.other(ties.entry(tie)), relation, value);
                }
            }
        }
        return builder.build();
    }
}
