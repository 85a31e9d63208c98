package dev.weft.bench.support;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which events a benchmark runs on: the standard load, another size of it, or a file. */
public final class LoadFlags {
    @Option(names = "--file", description = "Events to use in place of generated ones.")
    private @Nullable Path file;

    @Option(names = "--users", description = "Users to generate.")
    private int users = Social.STANDARD.users();

    @Option(names = "--events", description = "Events to generate.")
    private long events = Social.STANDARD.events();

    public Path file() throws IOException {
        return file != null ? file : new Social(users, events, Social.STANDARD.seed()).file();
    }
}
