package dev.weft.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The archive as a user runs it: unpacked under a name with spaces, through a link, in the C locale and a small heap. */
@DisabledOnOs(OS.WINDOWS)
class ArchiveIT {
    @TempDir
    static Path folder;

    @BeforeAll
    static void unpack() throws IOException, InterruptedException {
        Path archive;
        try (Stream<Path> built = Files.list(Path.of("target"))) {
            archive = built.filter(file -> file.toString().endsWith(".tar.gz"))
                    .findFirst()
                    .orElseThrow();
        }
        Files.copy(archive, folder.resolve("weft.tar.gz"));
        CommandRun run = shell("mkdir 'my tools' && tar -xzf weft.tar.gz --strip-components=1 -C 'my tools'"
                + " && ln -s 'my tools/bin/weft' weft");

        assertThat(run.exit()).as(run.err()).isZero();
        assertThat(folder.resolve("my tools/bin/weft.cmd")).content().contains("\r\n");
    }

    @Test
    void trainsWithSimdAndRecommends() throws IOException, InterruptedException {
        CommandRun run = shell("printf 'Zoë,bo\\nbo,cy\\n' > åse.csv && ./weft train åse.csv --out m > /dev/null"
                + " && ./weft recommend --model m --user Zoë");

        assertThat(run.err()).containsIgnoringCase("SIMD");
        assertThat(run.json().get(0).findValuesAsText("target")).containsExactly("cy");
    }

    @Test
    void theHeapThatARefusalAsksForIsEnough() throws IOException, InterruptedException {
        String train = "./weft train ring.csv --no-tune --rank 128 --out ring.model";
        CommandRun refused = shell("seq 20000 | awk '{print \"u\" $1 \",u\" $1 + 1}' > ring.csv && " + train);
        Matcher advice = Pattern.compile("JAVA_OPTS=-Xmx\\d+m").matcher(refused.err());
        assertThat(advice.find()).as(refused.err()).isTrue();

        CommandRun run = shell(advice.group() + " " + train);

        assertThat(run.exit()).as(run.err()).isZero();
    }

    @Test
    void aClosedPipeEndsItQuietly() throws IOException, InterruptedException {
        CommandRun run = shell("yes ann,bo | ./weft read - | head -1");

        assertThat(run.out()).hasLineCount(1);
        assertThat(run.err()).doesNotContain("weft:", "WARNING");
    }

    @Test
    void anEndlessLineAndABombAreRefused() throws IOException, InterruptedException {
        try (OutputStream bomb = new GZIPOutputStream(Files.newOutputStream(folder.resolve("bomb.gz")))) {
            bomb.write("\n".repeat(50 << 20).getBytes(UTF_8));
        }

        assertThat(List.of(shell("yes | tr -d '\\n' | ./weft read -"), shell("./weft read bomb.gz")))
                .allSatisfy(run -> assertThat(run.exit()).as(run.err()).isEqualTo(2));
    }

    private static CommandRun shell(String script) throws IOException, InterruptedException {
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        Files.writeString(folder.resolve("script"), script);
        ProcessBuilder builder = new ProcessBuilder("sh", "script")
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("JAVA_OPTS", "-Xmx48m");
        builder.environment().put("LC_ALL", "C");
        Process process = builder.start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).as(script).isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
        }
        return new CommandRun(process.exitValue(), Files.readString(out), Files.readString(err));
    }
}
