package dev.weft.app.cli;

import dev.weft.app.output.OutputFlags;
import dev.weft.app.output.ProgressReporter;
import dev.weft.app.output.ResultLayout;
import dev.weft.app.output.Terminal;
import dev.weft.model.Model;
import dev.weft.model.ModelSummary;
import dev.weft.model.io.ModelFile;
import dev.weft.nort.Nort;
import dev.weft.train.Trainer;
import dev.weft.train.TrainingRun;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code weft train}. */
@Command(
        name = "train",
        description = "Train a model on files of events, with no broker.",
        footer = {
            "  weft train messages.csv --out my.model",
            "  weft train old.csv new.csv --warm-start my.model --out my.model",
            "  weft train ratings.csv --objective values --out ratings.model",
        })
public final class TrainCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(arity = "1..*", paramLabel = "FILE", description = ReadFlags.FILES)
    List<Path> files;

    @Option(names = "--out", required = true, paramLabel = "MODEL", description = "The model file to write.")
    Path out;

    @Option(names = "--warm-start", paramLabel = "MODEL", description = "Start from this model's factors.")
    @Nullable
    Path warmStart;

    @Mixin
    ModelFlags training;

    @Mixin
    ConfigFlag config;

    @Mixin
    OutputFlags output;

    @Mixin
    ReadFlags reading;

    TrainCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        TrainSettings settings = config.training(training);
        EventFiles events = reading.open(files);
        requireWritable();
        Model earlier = warmStart == null ? null : ModelFile.readToReplace(warmStart);
        Model model;
        try (ProgressReporter progress = new ProgressReporter(terminal)) {
            model = begin(events, new Trainer(settings, progress), earlier).train();
        }
        ModelFile.write(model, out);
        model.summary().notes().forEach(terminal::say);
        List<String> header = List.of("users", "relations", "cells", "ranks", "tuned", "iterations", "seconds");
        output.print(model.summary(), ResultLayout.of(header, TrainCommand::rows));
        return ExitCode.OK;
    }

    /** In a method of its own, so that nothing refers to the table during the fit. */
    private TrainingRun begin(EventFiles events, Trainer trainer, @Nullable Model earlier) throws IOException {
        CellTable cells = events.readCells(config.table());
        if (cells.cells() == 0) {
            terminal.say("there are no links in these files, so the model will suggest nothing");
        }
        terminal.say("training on " + EventFiles.count(cells.cells(), "cell") + "; kernel: " + Nort.kernel());
        return trainer.consume(cells, earlier);
    }

    /** Found out now, and not after the training. */
    private void requireWritable() throws IOException {
        Path folder = out.toAbsolutePath().getParent();
        if (folder == null || Files.isDirectory(out)) {
            throw new IllegalArgumentException("--out names the folder " + out + ". Name a file in it.");
        }
        if (!Files.isDirectory(folder)) {
            throw new NoSuchFileException(folder.toString());
        }
        if (!Files.isWritable(folder)) {
            throw new AccessDeniedException(folder.toString());
        }
        for (Path file : files) {
            if (Files.exists(out) && Files.exists(file) && Files.isSameFile(out, file)) {
                throw new IllegalArgumentException(
                        "--out would overwrite the events in " + file + ". Name another file.");
            }
        }
    }

    private static List<List<Object>> rows(ModelSummary model) {
        String ranks = model.ranks().stream().map(String::valueOf).collect(Collectors.joining(" "));
        return List.of(List.of(
                model.users(),
                model.relations(),
                model.cells(),
                ranks,
                model.tuned() ? "yes" : "no",
                model.iterations(),
                model.seconds()));
    }
}
