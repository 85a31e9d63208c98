package dev.weft.app;

import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.UnmatchedArgumentException;

/** {@code weft help}. Picocli's own cannot inherit {@code --help}, which every other command does. */
@Command(name = "help", description = "Show a command's options and examples.", footer = "  weft help serve")
final class HelpCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Parameters(arity = "0..1", paramLabel = "COMMAND", description = "The command to explain.")
    @Nullable
    String name;

    @Override
    public void run() {
        CommandLine weft = spec.root().commandLine();
        CommandLine command = name == null ? weft : weft.getSubcommands().get(name);
        if (command == null) {
            throw new UnmatchedArgumentException(weft, List.of(String.valueOf(name)));
        }
        command.usage(weft.getOut());
    }
}
