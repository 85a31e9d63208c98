package dev.weft.train;

import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.model.Objective;
import dev.weft.nort.Factor;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;

/** The cheap checks that every new model must pass. They look at the links it was trained on, so they are no measure of quality. */
final class ModelValidator {
    private static final int SAMPLED_USERS = 2000;

    /** With fewer samples than this, a fall means nothing. */
    private static final int MIN_SAMPLES = 200;

    private static final double CLEAR_FALL = 0.15;

    private ModelValidator() {}

    /** Why the model cannot be used at all, if it cannot. */
    static Optional<String> broken(Model model) {
        for (Factor factor : model.factors().factors()) {
            // A number that is not finite in the right factor reaches the singular values, which were checked.
            for (float value : factor.left()) {
                if (!Float.isFinite(value)) {
                    return Optional.of("its factors hold numbers that are not finite");
                }
            }
        }
        return Optional.empty();
    }

    /** Why the model is clearly worse than the one before it, if it is. */
    static Optional<String> worse(Model model, Model before) {
        if (model.summary().objective() != Objective.LINKS || before.summary().objective() != Objective.LINKS) {
            return Optional.empty();
        }
        Optional<Double> now = separation(model);
        Optional<Double> then = separation(before);
        if (now.isEmpty() || then.isEmpty() || now.get() > then.get() - CLEAR_FALL) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "it scores a link above a random pair only %.0f%% of the time, against %.0f%% for model %d",
                100 * now.get(),
                100 * then.get(),
                before.summary().version()));
    }

    /** How often a user's own link outscores a random target. A tie counts half, so a blank model gets 0.5. */
    private static Optional<Double> separation(Model model) {
        LinkGraph graph = model.graph();
        Random random = new Random(1);
        double wins = 0;
        int samples = 0;
        for (int user = 0; user < graph.users(); user += graph.users() / SAMPLED_USERS + 1) {
            int cells = graph.end(user) - graph.start(user);
            int cell = graph.start(user) + random.nextInt(Math.max(1, cells));
            if (cells > 0 && graph.weight(cell) > 0) {
                double linked = model.factors().predict(user, graph.target(cell), graph.relation(cell));
                double other = model.factors().predict(user, random.nextInt(graph.users()), graph.relation(cell));
                wins += (1 + Math.signum(linked - other)) / 2;
                samples++;
            }
        }
        return samples < MIN_SAMPLES ? Optional.empty() : Optional.of(wins / samples);
    }
}
