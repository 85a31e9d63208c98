package dev.weft.app.output;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The choice of how a command prints its results. */
public final class OutputFlags {
    enum Format {
        JSON,
        TABLE,
        CSV
    }

    private final Terminal terminal;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "json (one object a line), table or csv. Default: table on a terminal, otherwise json.")
    @Nullable
    Format format;

    OutputFlags(Terminal terminal) {
        this.terminal = terminal;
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
        };
    }
}
