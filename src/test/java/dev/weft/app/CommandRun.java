package dev.weft.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weft.app.output.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Stream;

/** One command, run in this process. */
record CommandRun(int exit, String out, String err) {
    static CommandRun of(Object... args) {
        return fed("", args);
    }

    static CommandRun fed(String in, Object... args) {
        return run(in, false, args);
    }

    static CommandRun onScreen(String in, Object... args) {
        return run(in, true, args);
    }

    List<JsonNode> json() throws IOException {
        return new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(out)
                .readAll();
    }

    private static CommandRun run(String in, boolean screen, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(
                new ByteArrayInputStream(in.getBytes(UTF_8)), out, new PrintStream(err, true, UTF_8), screen, screen);
        int exit = Main.run(terminal, Stream.of(args).map(String::valueOf).toArray(String[]::new));
        return new CommandRun(exit, out.toString(UTF_8), err.toString(UTF_8));
    }
}
