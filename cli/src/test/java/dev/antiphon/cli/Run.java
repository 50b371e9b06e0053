package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;

/** One command run in this process, with what it printed. */
public record Run(int code, String out, String err) {
  /** Splits the line at spaces, and puts each of the values in place of a {@code %s}. */
  public static Run of(String line, Object... values) {
    List<String> args = new ArrayList<>();
    int next = 0;
    for (String word : line.isEmpty() ? new String[0] : line.split(" +")) {
      args.add(word.equals("%s") ? values[next++].toString() : word);
    }
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Main.run(out, err, args.toArray(String[]::new));
    return new Run(code, out.toString(), err.toString());
  }

  /** Returns the output of a command that succeeded and wrote nothing else, but who is missing. */
  public String text() {
    assertThat(err).matches("(antiphon: warning: the result lacks .*\\R)?");
    assertThat(code).isZero();
    return out;
  }

  /** Returns the one JSON object that a successful command printed. */
  public JsonNode json() throws IOException {
    return new ObjectMapper()
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .readTree(text());
  }

  /** Checks for exit code 2, no output, and a message of one line that names the cause. */
  public void assertRefused(String... causes) {
    assertThat(err).startsWith("antiphon: ").contains(causes).hasLineCount(1);
    assertThat(err).doesNotContain("Exception", "internal error");
    assertThat(out).isEmpty();
    assertThat(code).isEqualTo(2);
  }
}
