package dev.weft.bench;

import dev.weft.bench.support.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the speed benchmarks in turn, each in a fresh JVM. One that fails does not stop the rest. */
@Command(name = "all", description = "Every speed benchmark, at the sizes that the docs give.")
final class AllCommand implements Callable<Integer> {
    @Option(names = "--python", description = "A Python that imports implicit. Without it those rows are skipped.")
    private @Nullable Path python;

    @Option(names = "--spark", description = "Also run Spark's ALS, which takes many minutes.")
    private boolean spark;

    @Override
    public Integer call() throws IOException, InterruptedException {
        List<String> peer = python == null ? List.of() : List.of("--python=" + python);
        List<String> failed = new ArrayList<>();
        run(spark ? "fit --spark" : "fit", peer, failed);
        run("http", peer, failed);
        for (String benchmark : List.of(
                "iteration --beside THREADS",
                "iteration --beside SCALAR --users 20000 --events 500000",
                "scale",
                "top-k --users 1000000 --events 10000000",
                "ingest --events 2000000",
                "freshness",
                "hub")) {
            run(benchmark, List.of(), failed);
        }
        failed.forEach(benchmark -> System.err.println("failed: bench/run " + benchmark));
        return failed.isEmpty() ? 0 : 1;
    }

    private static void run(String benchmark, List<String> more, List<String> failed)
            throws IOException, InterruptedException {
        System.out.println("\n## bench/run " + benchmark);
        List<String> command = Child.java(List.of(), Main.class);
        command.addAll(List.of(benchmark.split(" ")));
        command.addAll(more);
        if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
            failed.add(benchmark);
        }
    }
}
