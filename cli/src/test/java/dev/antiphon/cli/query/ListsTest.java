package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a, b ,"c,d"          | a;b;c,d
          a, "c, d"            | a;c, d
          0,10,...,40          | 0;10;20;30;40
          -0.2,-0.1,...,0.1    | -0.2;-0.1;0;0.1
          1,...,3,10,20,...,40 | 1;2;3;10;20;30;40
          id,x9,...,x11        | id;x9;x10;x11
          m08,...,m11          | m08;m09;m10;m11
          """)
  void listsAreCsvWithRuns(String written, String items) {
    assertThat(Lists.read("--flag", List.of(written))).containsExactly(items.split(";"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "...,3",
        "a,\"b",
        "1,...",
        "a,...,z",
        "x1,...,y3",
        "0,3,...,10",
        "1,1,...,5",
        "5,...,1",
        "1,...,99999999999"
      })
  void aRunThatLeadsNowhereIsRefused(String written) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Lists.read("--flag", List.of(written)))
        .withMessageStartingWith("--flag: ");
  }
}
