package dev.weft.app.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.app.Main;
import dev.weft.app.output.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Arrays;

/** Runs a command in this JVM. */
public final class Commands {
    /** The exit code, and all that was printed. */
    public record Result(int exit, String said) {}

    private Commands() {}

    public static Result weft(Object... args) {
        ByteArrayOutputStream said = new ByteArrayOutputStream();
        Terminal terminal =
                new Terminal(InputStream.nullInputStream(), said, new PrintStream(said, true, UTF_8), false, false);
        int exit = Main.run(terminal, Arrays.stream(args).map(Object::toString).toArray(String[]::new));
        return new Result(exit, said.toString(UTF_8));
    }
}
