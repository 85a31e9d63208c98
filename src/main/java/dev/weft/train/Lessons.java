package dev.weft.train;

import dev.weft.model.Blend;
import dev.weft.model.Graph;
import dev.weft.model.Names;
import dev.weft.rank.Network;
import dev.weft.rank.Rehearsal;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Collects the blend's examples from one or more splits, and learns from them. */
final class Lessons {
    private static final int MAX_QUESTIONS = 12_000;
    private static final int UNITS = 32;

    /** One user in this many is a judge: their links are not learned from, and check what was learned. */
    private static final int JUDGES_ONE_IN = 6;

    /** For each question of a known user in one relation, this share more of strangers, and of all relations. */
    private static final double OTHER_KINDS = 0.1;

    private final long seed;
    private final List<Example> taught = new ArrayList<>();
    private final List<Example> checks = new ArrayList<>();

    Lessons(long seed) {
        this.seed = seed;
    }

    boolean isJudge(Question question) {
        return Math.floorMod(HashCommon.murmurHash3(question.user() + seed), JUDGES_ONE_IN) == 0;
    }

    int size() {
        return taught.size();
    }

    /** Adds the examples of a split, on whose training part the rehearsed model was fitted. */
    void add(Split split, Rehearsal rehearsal) {
        List<Question> all = Question.all(split, false, seed);
        Predicate<Question> known = question -> split.knows(question.user());
        List<Question> questions =
                new ArrayList<>(all.stream().filter(known).limit(MAX_QUESTIONS).toList());
        long some = (long) (OTHER_KINDS * questions.size());
        all.stream().filter(known.negate()).limit(some).forEach(questions::add);
        if (split.train().relations() > 1) {
            Question.all(split, true, seed).stream().limit(some).forEach(questions::add);
        }
        taught.addAll(examples(
                questions.stream().filter(question -> !isJudge(question)).toList(), rehearsal));
        checks.addAll(examples(questions.stream().filter(this::isJudge).toList(), rehearsal));
    }

    private static List<Example> examples(List<Question> questions, Rehearsal rehearsal) {
        return questions.parallelStream()
                .flatMap(
                        question -> Example.of(question, rehearsal.pool(question.user(), question.relation())).stream())
                .toList();
    }

    /**
     * Fits a linear blend and a network, and mixes them as suits the judges best. Where links are mostly chance, the
     * network learns noise and gets little say.
     */
    Blend learn(Names relations, Monitor monitor) {
        if (taught.isEmpty()) {
            return Network.UNTUNED;
        }
        Blend linear = new BlendFitter(taught, 0, seed).fit(relations, monitor);
        Blend network = new BlendFitter(taught, UNITS, seed).fit(relations, monitor);
        return Stream.of(linear, network.mixedWith(linear, 0.35f), network.mixedWith(linear, 0.7f), network)
                .min(Comparator.comparingDouble(blend -> loss(blend, relations)))
                .orElseThrow();
    }

    private double loss(Blend blend, Names relations) {
        double loss = 0;
        for (Example check : checks) {
            String relation = check.relation() == Graph.ANY ? "" : relations.name(check.relation());
            loss += check.loss(new Network(blend, relation).scores(check.features()));
        }
        return loss;
    }
}
