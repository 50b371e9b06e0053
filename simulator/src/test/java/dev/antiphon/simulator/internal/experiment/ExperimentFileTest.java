package dev.antiphon.simulator.internal.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.simulator.Experiments;
import dev.antiphon.simulator.internal.ideal.Catalog;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExperimentFileTest {
  private static final String SOUND =
      "mechanisms = rotated, users = 4\nepsilon = 1, samples = 10\n";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          epsilons = 2                                  | epsilons        | not a setting
          epsilon = 0                                   | epsilon         | from 0.0001 to 30
          epsilon = []                                  | epsilon         | empty
          epsilon = [[1]]                               | epsilon         | a single value
          epsilon = null                                | epsilon         | a single value
          users = 2.5                                   | users           | a whole number
          users = many                                  | users           | a whole number
          users = 1e999999999                           | users           | from 2 to 1000000
          samples = 1e15                                | samples         | from 2 to
          samples = 1e10, users = 1e6                   | samples         | most work
          sensitivity = -1                              | sensitivity     | a number from
          collusion = 4                                 | collusion       | from 0 to 3
          epsilon0 = 1                                  | epsilon0        | below epsilon
          epsilon-gap = [0.1, 1]                        | epsilon-gap     | at least 0.0001
          epsilon-gap = 0.1, epsilon0 = 0.5             | epsilon-gap     | not both
          mechanisms = [ring, gauss]                    | mechanisms      | central, independent-laplace
          loss = cubic                                  | loss            | squared, absolute
          calibration = loose                           | calibration     | tight, paper
          measure = rounds                              | measure         | cost, density, attack
          network { loss = 0.1 }                        | network         | without engine = protocol
          engine = protocol, mechanisms = central       | mechanisms      | not central
          engine = protocol, network { lag = 1ms }      | network.lag     | not a setting
          engine = protocol, network { latency = 5 }    | network.latency | with its unit
          engine = protocol, network { loss = [0, 2] }  | network.loss    | from 0 to 1
          engine = protocol, network { loss = ${HOME} } | network.loss    | substitutions
          charts = { x = epsilon, y = bytes }           | charts.y        | not one of
          title = ${HOME}                               | title           | substitutions
          title = "a\\u001b[2Jb"                        | title           | printable
          include "other.conf"                          | include         | cannot include
          include file("other.conf")                    | include         | cannot include
          include classpath("reference.conf")           | include         | cannot include
          include url("file:other.conf")                | include         | cannot include
          format = 2, novelty = 1                       | format          | newer
          """)
  void namesTheLineAndKeyOfAFault(String third, String key, String cause) {
    assertThatThrownBy(() -> Experiments.parse(SOUND + third))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("test.conf, line 3, key " + key + ": ")
        .hasMessageContaining(cause);
  }

  @Test
  void namesTheLineOfAnElementOfAListAndOfBadSyntax() {
    assertThatThrownBy(() -> Experiments.parse(SOUND + "users = [\n2,\n1\n]"))
        .hasMessageStartingWith("test.conf, line 5, key users");
    assertThatThrownBy(() -> Experiments.parse(SOUND + "}"))
        .hasMessageStartingWith("test.conf, line 3: ");
    assertThatThrownBy(() -> Experiments.parse("mechanisms = ring"))
        .hasMessageEndingWith("key users: it is missing");
  }

  @Test
  void refusesAbsurdFiles() {
    String hundred = IntStream.range(2, 102).boxed().toList().toString();
    assertThatThrownBy(
            () -> Experiments.parse(SOUND + "users = " + hundred + ", samples = " + hundred))
        .hasMessageContaining("more than 5000 combinations");
    assertThatThrownBy(() -> Experiments.parse("users = " + "[".repeat(60_000)))
        .isInstanceOf(IllegalArgumentException.class);
    Path large = Experiments.file(folder, SOUND + "#".repeat(70_000));
    assertThatThrownBy(() -> read(large)).hasMessageContaining("64 KiB");
  }

  @Test
  void sweepsOnlyWhatAMechanismUsesInExactDecimals() {
    Experiment experiment =
        Experiments.parse(
            "\uFEFF"
                + SOUND
                + "mechanisms = [central, rotated]\r\nepsilon = 0.3\r\nepsilon-gap = [0.1, 0.2]");

    assertThat(experiment.scenarios())
        .extracting(Scenario::epsilon0)
        .containsExactly(null, Epsilon.of("0.2"), Epsilon.of("0.1"));
    assertThat(experiment.swept()).containsExactly(Field.MECHANISM, Field.EPSILON_GAP);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAByteOrderMark(String encoding) throws IOException {
    String text = "\uFEFFtitle = Zürich\r\n" + SOUND;
    Path file = Files.writeString(folder.resolve("e.conf"), text, Charset.forName(encoding));
    assertThat(read(file).title()).isEqualTo("Zürich");
  }

  private static Experiment read(Path file) {
    return ExperimentFile.read(file, Catalog.standard(), scenario -> {});
  }

  @Test
  void everyShippedExperimentIsSound() throws IOException {
    try (Stream<Path> files = Files.list(Experiments.SHIPPED)) {
      assertThat(files.map(ExperimentFileTest::read))
          .hasSize(9)
          .allMatch(experiment -> !experiment.description().isEmpty());
    }
  }
}
