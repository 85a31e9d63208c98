package dev.weft.bench.support;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A measurement in a process of its own, so that it has its own memory. Its last line of output is its result. */
public final class Child {
    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    private static final ObjectMapper JSON = new ObjectMapper();

    private Child() {}

    /** The command that runs a class's main method in a JVM like this one. */
    public static List<String> java(List<String> options, Class<?> main, Object... arguments) {
        List<String> command = new ArrayList<>();
        command.add(JAVA);
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(options);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        return command;
    }

    /** Runs a command to its end and parses its last line as JSON. */
    public static JsonNode run(List<String> command) throws IOException, InterruptedException {
        return result(start(command));
    }

    public static Process start(List<String> command) throws IOException {
        return new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    public static JsonNode result(Process process) throws IOException, InterruptedException {
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        if (process.waitFor() != 0) {
            throw new IOException("a child process exited with " + process.exitValue() + "; its messages are above");
        }
        return JSON.readTree(output.substring(output.lastIndexOf('\n') + 1));
    }

    /** Runs a command and reads its result as a record. */
    public static <T> T run(List<String> command, Class<T> type) throws IOException, InterruptedException {
        return JSON.treeToValue(run(command), type);
    }

    /** What a child calls last. */
    public static void report(Object result) throws IOException {
        System.out.println(JSON.writeValueAsString(result));
    }
}
