package dev.weft.app.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;

/** Starts JVMs as cheaply as can be: many share the machine, and most of a fault's cost is a restart. */
record JavaCommand(Path folder, String classPath) {
    private static final List<String> OPTIONS = List.of(
            "-Xmx400m",
            "-Xmn48m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            "-Xshare:auto",
            "-Xlog:cds=off",
            "-Xlog:cds+dynamic=off");

    /** Packs the folders of the class path into jars, since only classes from jars can be archived. */
    static JavaCommand in(Path folder) {
        List<String> entries = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (!entry.isEmpty() && Files.isDirectory(Path.of(entry))) {
                String jar =
                        folder.resolve("classes-" + entries.size() + ".jar").toString();
                assertThat(ToolProvider.findFirst("jar")
                                .orElseThrow()
                                .run(System.out, System.err, "-c0f", jar, "-C", entry, "."))
                        .isZero();
                entries.add(jar);
            } else if (!entry.isEmpty()) {
                entries.add(entry);
            }
        }
        return new JavaCommand(folder, String.join(File.pathSeparator, entries));
    }

    /** Runs a node with its own broker as far as a model, and keeps the classes that it loaded for every later JVM. */
    void archiveClasses() throws Exception {
        NodeProcess first = new NodeProcess(this, folder, "archiving", "-XX:ArchiveClassesAtExit=" + archive());
        first.serve("--kafka-port", "0");
        try {
            first.start();
            first.awaitReady();
            first.api.apply(Event.link("ann", "bo", "follow"), Event.link("bo", "cy", "follow"));
            first.api.retrain();
            first.api.top("ann", "follow", 1);
            first.terminate();
        } finally {
            first.kill();
        }
    }

    List<String> of(List<String> options, List<String> arguments) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(OPTIONS);
        if (Files.exists(archive())) {
            command.add("-XX:SharedArchiveFile=" + archive());
        }
        command.addAll(options);
        command.addAll(List.of("-cp", classPath, NodeProcess.class.getName()));
        command.addAll(arguments);
        return command;
    }

    private Path archive() {
        return folder.resolve("classes.jsa");
    }
}
