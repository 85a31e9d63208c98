package dev.weft.nort;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryExampleTest {
    /** In a JVM of its own, with no Vector API and none of the service's libraries, as a user would first run it. */
    @Test
    void theExampleInTheDocsPrintsWhatTheDocsSay(@TempDir Path folder) throws Exception {
        String page = Files.readString(Path.of("docs/library.md"));
        Path source = Files.writeString(folder.resolve("Example.java"), block(page, "java"));
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.endsWith("classes") || entry.contains("ejml"))
                .collect(Collectors.joining(File.pathSeparator, "", File.pathSeparator + folder));

        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-encoding", "UTF-8", "-cp", classPath, source.toString()))
                .isZero();
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process run = new ProcessBuilder(java, "-Duser.language=en", "-Duser.country=US", "-cp", classPath, "Example")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();

        assertThat(new String(run.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .isEqualToNormalizingNewlines(block(page, "text"));
        assertThat(run.waitFor()).isZero();
    }

    private static String block(String page, String language) {
        Matcher block =
                Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL).matcher(page);
        assertThat(block.find()).as("a %s block", language).isTrue();
        return block.group(1);
    }
}
