package dev.weft.app.output;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The choice of how a command prints its results. */
public final class OutputFlags {
    enum Format {
        JSON,
        TABLE,
        CSV,
        PARQUET
    }

    private final Terminal terminal;

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    private @Nullable Format format;

    OutputFlags(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Refuses before the command has done any work. */
    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description =
                    "json (one object a line), table, csv or parquet. Default: table on a terminal, otherwise json.")
    void setFormat(@Nullable Format chosen) {
        if (chosen == Format.PARQUET && terminal.outIsScreen()) {
            throw new ParameterException(
                    command.commandLine(), "--format parquet is not for a screen. Add > FILE.parquet");
        }
        format = chosen;
    }

    /** Prints a command's only result. */
    public <T> void print(T result, ResultLayout<T> layout) throws IOException {
        try (ResultPrinter<T> printer = open(layout)) {
            printer.print(result);
        }
    }

    public <T> ResultPrinter<T> open(ResultLayout<T> layout) throws IOException {
        Format usual = terminal.outIsScreen() ? Format.TABLE : Format.JSON;
        return switch (format == null ? usual : format) {
            case JSON -> new JsonPrinter<>(layout, terminal.out());
            case TABLE -> new TablePrinter<>(layout, terminal.out());
            case CSV -> new CsvPrinter<>(layout, terminal.out());
            case PARQUET -> new ParquetPrinter<>(layout, terminal.out());
        };
    }
}
