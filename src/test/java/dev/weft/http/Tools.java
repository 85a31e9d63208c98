package dev.weft.http;

import java.io.File;
import java.util.stream.Stream;

/** Finds the programs that tests tagged {@code tools} need. */
final class Tools {
    private Tools() {}

    /** The first of these names on the PATH, or where Debian puts servers. */
    static File find(String... names) {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("install " + names[0] + ", as .ci/run does"));
    }
}
