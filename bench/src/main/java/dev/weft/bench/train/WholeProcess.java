package dev.weft.bench.train;

import dev.weft.bench.support.Places;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/**
 * {@code weft train --no-tune} through the launcher, from a CSV file to a saved model.
 *
 * @param residentBytes the most memory that the process held, heap and off-heap; 0 where there is no /proc to tell
 */
record WholeProcess(double seconds, long residentBytes) {
    private static final int POLL_MILLIS = 50;

    static WholeProcess train(Path file, int rank) throws IOException, InterruptedException {
        long began = System.nanoTime();
        Process process = new ProcessBuilder(
                        Places.launcher().toString(),
                        "train",
                        file.toString(),
                        "--no-tune",
                        "--rank=" + rank,
                        "--out=" + Places.output("whole.model"))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        long resident = 0;
        while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
            resident = Math.max(resident, highWaterMark(process));
        }
        if (process.exitValue() != 0) {
            throw new IOException("weft train exited with " + process.exitValue());
        }
        return new WholeProcess((System.nanoTime() - began) / 1e9, resident);
    }

    private static long highWaterMark(Process process) {
        try {
            return Files.readAllLines(Path.of("/proc", String.valueOf(process.pid()), "status")).stream()
                    .filter(line -> line.startsWith("VmHWM"))
                    .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException endedOrNotLinux) {
            return 0;
        }
    }
}
