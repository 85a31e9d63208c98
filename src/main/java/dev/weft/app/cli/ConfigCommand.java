package dev.weft.app.cli;

import dev.weft.app.config.Settings;
import dev.weft.app.output.Terminal;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;

/** {@code weft config}. */
@Command(
        name = "config",
        description = "Print a config file with every setting at its default.",
        footer = {"  weft config > weft.toml", "  weft serve --config weft.toml"})
public final class ConfigCommand implements Callable<Integer> {
    private final Terminal terminal;

    ConfigCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        terminal.out().write(Settings.defaultsFile().getBytes(StandardCharsets.UTF_8));
        terminal.out().flush();
        return ExitCode.OK;
    }
}
