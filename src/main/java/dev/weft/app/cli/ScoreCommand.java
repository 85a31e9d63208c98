package dev.weft.app.cli;

import dev.weft.app.output.OutputFlags;
import dev.weft.app.output.ResultLayout;
import dev.weft.app.output.ResultPrinter;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.QueryRow;
import dev.weft.model.io.ModelFile;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.RankSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code weft score}. */
@Command(
        name = "score",
        description = "Print a model's value for each pair in a file, in order.",
        footer = {
            "  weft score --model ratings.model --pairs pairs.csv",
            "  echo ann,bo,follow | weft score --model my.model --pairs -",
        })
public final class ScoreCommand implements Callable<Integer> {
    record Score(String source, String target, @Nullable String relation, double score) {}

    @Option(names = "--model", required = true, paramLabel = "MODEL", description = "A file from weft train.")
    Path modelFile;

    @Option(
            names = "--pairs",
            required = true,
            paramLabel = "FILE",
            description = "Rows of source, target and, if wanted, relation.")
    Path pairs;

    @Mixin
    OutputFlags output;

    @Mixin
    ReadFlags reading;

    @Override
    public Integer call() throws IOException {
        EventFiles file = reading.open(List.of(pairs));
        Recommender recommender = Recommender.offline(ModelFile.read(modelFile), RankSettings.DEFAULTS);
        ResultLayout<Score> layout =
                ResultLayout.of(List.of("source", "target", "relation", "score"), ScoreCommand::rows);
        try (ResultPrinter<Score> printer = output.open(layout)) {
            file.read(EventReader::readPairs, (QueryRow pair) -> printer.accept(score(recommender, pair)));
        }
        return ExitCode.OK;
    }

    private static Score score(Recommender recommender, QueryRow pair) {
        double score = recommender.score(pair.source(), pair.target(), pair.relation());
        return new Score(pair.source(), pair.target(), pair.relation(), score);
    }

    private static List<List<Object>> rows(Score score) {
        String relation = Objects.requireNonNullElse(score.relation(), "(all)");
        return List.of(List.of(score.source(), score.target(), relation, score.score()));
    }
}
