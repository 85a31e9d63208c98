package dev.weft.app.cli;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The choice of how a command prints its results. */
final class OutputFlags {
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
    <T> void print(T result, Layout<T> layout) throws IOException {
        try (Printer<T> printer = open(layout)) {
            printer.print(result);
        }
    }

    <T> Printer<T> open(Layout<T> layout) throws IOException {
        Format usual = terminal.outIsScreen() ? Format.TABLE : Format.JSON;
        return switch (format == null ? usual : format) {
            case JSON -> new JsonPrinter<>(layout, terminal.out());
            case TABLE -> new TablePrinter<>(layout, terminal.out());
            case CSV -> new CsvPrinter<>(layout, terminal.out());
        };
    }
}
