package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.model.LinkValues;
import dev.weft.model.Objective;
import dev.weft.model.factor.Factors;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.TieTable;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.RecentLinks;
import java.util.Arrays;

/**
 * The rows [Gᵣ, U₂] of one relation's targets. Each recent link adds its value to T, and so its source's row of U₁ to G,
 * with U₁ and U₂ left as they were trained. That is also how a newcomer, who has no row in U₂, gets a score.
 */
record RelationRows(CurrentModel model, LinkValues values, int relation) implements TargetRows {
    private static final Kernel KERNEL = Kernel.best();

    @Override
    public int width() {
        Factors factors = model.model().factors();
        return factors.first().width() + factors.second().width();
    }

    @Override
    public float read(int user, float[] out, int at) {
        Factors factors = model.model().factors();
        if (user < model.trainedUsers()) {
            factors.readInbound(user, relation, out, at);
            factors.readTarget(user, out, at + factors.first().width());
        } else {
            Arrays.fill(out, at, at + width(), 0);
        }
        if (model.model().summary().objective() != Objective.LINKS) {
            return 1;
        }
        float sum = model.columnSum(user);
        if (model.hasChanged(user, relation)) {
            float scale = values.scale(sum) / (relation == LinkGraph.ANY ? model.relations() : 1);
            float[] source = new float[factors.first().width()];
            for (RecentLinks.Tie tie : model.recentTies(user)) {
                if (tie.other() < model.trainedUsers()
                        && (relation == LinkGraph.ANY || TieTable.relation(tie.type()) == relation)) {
                    factors.readSource(tie.other(), source, 0);
                    KERNEL.addScaled(scale * tie.inbound(), source, 0, out, at, source.length);
                }
            }
        }
        return values.boost(
                model.hasChanged(user, relation)
                        ? sum
                        : model.model().tensor().sums().column(user));
    }
}
