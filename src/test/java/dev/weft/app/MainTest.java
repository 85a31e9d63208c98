package dev.weft.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What all commands share: help, refusals and output formats. */
class MainTest {
    static List<String> commands() {
        String help = CommandRun.of("--help").out();
        String list = help.substring(help.indexOf("Commands:"), help.indexOf("Examples:"));
        return list.lines()
                .filter(line -> line.matches(" {2}\\w.*"))
                .map(line -> line.strip().replaceFirst(" .*", ""))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void eachCommandHasHelpWhoseExamplesUseItsFlags(String command) {
        CommandRun help = CommandRun.of(command, "--help");

        assertThat(help).isEqualTo(CommandRun.of("help", command));
        assertThat(help.exit()).isZero();
        assertThat(help.out()).contains("Examples:", "weft " + command);
        String options = help.out().substring(0, help.out().indexOf("Examples:"));
        help.out()
                .lines()
                .filter(line -> line.startsWith("  weft " + command + " "))
                .flatMap(line -> List.of(line.replaceFirst("[|>].*", "").split(" ", -1)).stream())
                .filter(word -> word.startsWith("--"))
                .forEach(flag -> assertThat(options).contains(flag));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            trian                                   | Did you mean train?
            read - --colums=a                       | Did you mean --columns?
            train - --otu model                     | Did you mean --out?
            train -                                 | --out
            help nothing                            | unknown command
            read absent.csv                         | absent.csv: no such file
            read .                                  | is a folder
            read - --format xml                     | --format
            train - --out .                         | folder
            train - --out absent/model              | no such file or folder
            train - --out model --rank many         | rank must be
            evaluate - --hold-out 1                 | --hold-out
            recommend --model absent.model          | absent.model
            recommend --model pom.xml               | pom.xml
            """)
    void misuseGetsOneLineAndExitTwo(String line, String named) {
        CommandRun run = CommandRun.of((Object[]) line.split(" ", -1));

        assertThat(run.exit()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).startsWith("weft: ").contains(named);
    }

    @Test
    void eachCommandsHelpGivesItsOwnDefaults() {
        assertThat(CommandRun.of("help", "serve").out())
                .contains("weft-data", "60s")
                .doesNotContain("weft-demo", "${");
        assertThat(CommandRun.of("help", "demo").out())
                .contains("weft-demo", "20s")
                .doesNotContain("weft-data", "60s");
    }

    @Test
    void verboseAddsTheStackTrace() {
        assertThat(CommandRun.of("read", "absent.csv", "--verbose").err()).contains("at dev.weft");
    }

    @Test
    void completionKnowsCommandsAndFlags() {
        assertThat(CommandRun.of("completion").out()).contains("recommend", "--skip-bad-rows", "complete -F");
    }

    @Test
    void aPipeGetsJsonLinesAndAScreenATable() {
        String file = "From,To,Count\nann,用户,2.50\n";
        CommandRun piped = CommandRun.fed(file, "read", "-");

        assertThat(piped.out())
                .isEqualTo("{\"source\":\"ann\",\"target\":\"用户\",\"relation\":\"link\",\"weight\":2.5}\n");
        assertThat(piped.err()).contains("1 row", "\"Count\" as weight").doesNotContain("\r", "\033");
        assertThat(CommandRun.onScreen(file, "read", "-").out().lines())
                .containsExactly(
                        "source  target  relation  weight  timestamp  op   id",
                        "ann     用户    link         2.5             add");
    }

    @Test
    void csvCannotRunAsAFormula() {
        String file = "source,target,relation,weight\n=1+1,\" @cmd\",a;-2,-3\n";

        assertThat(CommandRun.fed(file, "read", "-", "--format", "csv").out())
                .endsWith("\n'=1+1,' @cmd,a;'-2,-3,,add,\n");
    }

    @Test
    void usersTextCannotCommandATerminal() {
        CommandRun run = CommandRun.fed(
                "source,target,weight\n\"a\033[2J\nb\",c,1\nd,e,\"\033]0;x\"", "read", "-", "--format", "table");

        assertThat(run.out()).hasLineCount(2).contains("a\\u001b[2J\\nb");
        assertThat(run.out() + run.err()).doesNotContain("\033");
    }

    @Test
    void badRowsFailTheCommandUnlessSkipped() {
        String file = "source,target\nann,bo\nbo,\n";
        CommandRun strict = CommandRun.fed(file, "read", "-");
        CommandRun lenient = CommandRun.fed(file, "read", "-", "--skip-bad-rows");

        assertThat(strict.exit()).isEqualTo(2);
        assertThat(strict.err()).contains("line 3: target", "--skip-bad-rows");
        assertThat(lenient.exit()).isZero();
        assertThat(lenient.out()).hasLineCount(1);
        assertThat(lenient.err()).contains("skipped 1 bad row");
    }
}
