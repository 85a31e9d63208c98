package dev.weft.app.cli;

import dev.weft.train.fit.TrainSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that trains. A setting that is given is obeyed; the others are tuned. */
public final class ModelFlags {
    @Option(names = "--no-tune", description = "Fit once with the default settings, and try no others.")
    boolean noTune;

    @Option(
            names = "--objective",
            paramLabel = "links|values",
            description = "links (the default) suggests new links; values predicts weights, such as ratings.")
    @Nullable
    String objective;

    @Option(
            names = "--penalty",
            paramLabel = "NAME",
            description = "lsp (the default), capped-l1, tnn, scad, mcp or nuclear.")
    @Nullable
    String penalty;

    @Option(names = "--rank", paramLabel = "N", description = "The most components a mode may have.")
    @Nullable
    String rank;

    @Option(names = "--modes", paramLabel = "1|2|3", description = "How many of the tensor's modes are low-rank.")
    @Nullable
    String modes;

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same model (default: 1).")
    @Nullable
    String seed;

    @Option(names = "--threads", paramLabel = "N", description = "Cores to train on (default: all).")
    @Nullable
    String threads;

    @Option(
            names = "--zero-weight",
            paramLabel = "X",
            description = "How much an absent link counts, as a zero, beside one that exists: 0.001 to 1.")
    @Nullable
    String zeroWeight;

    @Option(
            names = "--shrinkage",
            paramLabel = "X",
            description = "The penalty's cut-off, as a share of the smallest singular value kept: 0.01 to 2.")
    @Nullable
    String shrinkage;

    @Option(
            names = "--mirror",
            paramLabel = "X",
            description = "The share of a link's value that its reverse gets: 0 to 1.")
    @Nullable
    String mirror;

    @Option(
            names = "--half-life",
            paramLabel = "X",
            description = "A link's weight halves once this share of all links is newer; 0 is no decay.")
    @Nullable
    String halfLife;

    @Option(
            names = "--degree-scaling",
            paramLabel = "X",
            description = "How much busy users are scaled down in training: 0 to 1.")
    @Nullable
    String degreeScaling;

    @Option(
            names = "--popularity",
            paramLabel = "X",
            description = "How much popular targets are favoured in scoring: -1 to 1.")
    @Nullable
    String popularity;

    /** What the user gave, by the names that {@link TrainSettings#parse} takes. */
    public Map<String, String> given() {
        Map<String, String> given = new HashMap<>();
        given.put("tune", noTune ? "false" : null);
        given.put("objective", objective);
        given.put("penalty", penalty);
        given.put("rank", rank);
        given.put("modes", modes);
        given.put("seed", seed);
        given.put("threads", threads);
        given.put("zero-weight", zeroWeight);
        given.put("shrinkage", shrinkage);
        given.put("mirror", mirror);
        given.put("half-life", halfLife);
        given.put("degree-scaling", degreeScaling);
        given.put("popularity", popularity);
        given.values().removeIf(Objects::isNull);
        return given;
    }
}
