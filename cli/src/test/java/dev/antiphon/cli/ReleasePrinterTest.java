package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Accuracy;
import dev.antiphon.protocol.query.Estimate;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Result;
import dev.antiphon.protocol.round.Refusal;
import dev.antiphon.protocol.round.Release;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReleasePrinterTest {
  @Test
  void aReleaseSaysWhoTookPartAndTheirWordsStayText() throws IOException {
    Epsilon one = Epsilon.of(1);
    Release release =
        new Release(
            "id",
            "digest",
            new Result(
                "mean",
                "mean of v",
                List.of(new Estimate("v", 1.23456, 1.20004, 1.26908)),
                new Accuracy("squared", 4, 4, 2, 2, 3, 1, 1, one, 0.9999991, Accuracy.PURE),
                1000,
                2,
                1,
                Mechanism.ring(),
                one,
                "The promise."),
            List.of("ann", "bob"),
            List.of("cy"),
            List.of(new Refusal("di", "no\r\u001b[2Kbudget")),
            2,
            1_234_567);
    StringWriter text = new StringWriter();
    new ReleasePrinter().print(release, 0.5, Terminal.guard(text));
    assertThat(text.toString())
        .contains("1.2346", "1.2000 to 1.2691", "certified epsilon 1, pure")
        .contains("ann, bob", "Absent        cy", "di: no\\" + "u000d\\u001b[2Kbudget")
        .contains("1.23 MB in 0.50 s, over 2 attempts");

    StringWriter json = new StringWriter();
    ReleasePrinter printer = new ReleasePrinter();
    printer.json = true;
    printer.print(release, 0.5, Terminal.guard(json));
    assertThat(new ObjectMapper().readTree(json.toString()).at("/refusals/di").asText())
        .isEqualTo("no\r\u001b[2Kbudget");
  }
}
