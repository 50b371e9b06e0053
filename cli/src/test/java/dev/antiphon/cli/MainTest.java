package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.RoundFailedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  @Test
  void theHelpListsEveryCommandAndEachHasItsOwn() {
    String help = Run.of("--help").text();
    assertThat(Run.of("").text()).isEqualTo(help);
    assertThat(Run.of("help sum").text()).isEqualTo(Run.of("sum --help").text());
    for (String command : Main.commandLine().getSubcommands().keySet()) {
      assertThat(help).contains("\n  " + command + " ");
      assertThat(Run.of(command + " --help").text()).startsWith("Usage: antiphon " + command);
    }
  }

  @Test
  void theHelpGroupsTheCommandsByReader() {
    assertThat(Run.of("--help").text())
        .containsSubsequence(
            "\nTo try it out",
            ":\n  demo ",
            "\n\nFor analysts",
            "\n  query ",
            "\n\nFor data owners",
            "\n  approve ",
            "\n\nFor the server's operator",
            "\n  analyst ",
            "\n\nFor every party",
            "\n  backup ",
            "\n\nFor researchers",
            "\n  audit ");
  }

  @Test
  void theVersionComesFromTheBuild() {
    assertThat(Run.of("--version").text()).matches("antiphon \\d+\\.\\d+\\.\\d+\\S*\\R");
  }

  @Test
  void aMisspeltWordGetsASuggestion() {
    Run.of("histogramm").assertRefused("unknown command 'histogramm'", "perhaps histogram");
    Run.of("noise --epsilom 1").assertRefused("unknown flag '--epsilom'", "--epsilon");
  }

  @Test
  void anArgumentThatTheJvmCouldNotDecodeIsRefused() {
    Run.of("count f --where city=Z\uFFFDrich --epsilon 1").assertRefused("LC_ALL");
  }

  @Test
  void controlCharactersNeverReachTheTerminal() {
    Run.of("plan --epsilon %s", "\u001b[2J\n\u009b\u202e")
        .assertRefused("\\u001b[2J\\" + "u000a\\u009b\\u202e");
  }

  @Test
  void aFailedRoundExitsWithOneAndNoStackTrace() {
    StringWriter err = new StringWriter();
    int code =
        Failures.report(new RoundFailedException("user-2 is missing"), new PrintWriter(err, true));
    assertThat(code).isEqualTo(1);
    assertThat(err.toString().strip()).isEqualTo("antiphon: user-2 is missing");
  }

  @Test
  void outputThatCannotBeWrittenIsAFailure() throws IOException {
    Writer closed = Writer.nullWriter();
    closed.close();
    StringWriter err = new StringWriter();
    assertThat(Main.run(closed, err, "--version")).isEqualTo(1);
    assertThat(err.toString()).contains("could not be written");
  }

  @Test
  void theBarShowsOnlyOnATerminalAndErasesItself() {
    StringWriter err = new StringWriter();
    try (ProgressBar bar = new ProgressBar(new PrintWriter(err), "Work", false, 0)) {
      bar.accept(0.5);
    }
    assertThat(err.toString()).isEmpty();
    try (ProgressBar bar = new ProgressBar(new PrintWriter(err), "Work", true, 0)) {
      bar.accept(0.5);
      bar.accept(0.501);
    }
    assertThat(err.toString()).matches("\rWork \\[\\S{15} {15}] 50%\r {41}\r");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0|0",
        "0.99996|1",
        "-1234567.8|-1,234,568",
        "0.00123456|0.001235",
        "4.7951e11|4.795e11",
        "2e-9|2e-9"
      })
  void figuresAreBrief(double value, String shown) {
    assertThat(Figures.brief(value)).isEqualTo(shown);
  }
}
