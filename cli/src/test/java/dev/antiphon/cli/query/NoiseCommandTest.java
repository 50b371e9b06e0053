package dev.antiphon.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NoiseCommandTest {
  @TempDir Path folder;

  @Test
  void ringElementsAddUpToTheSumAndItsCostIsMeasured() throws IOException {
    Path out = Files.writeString(folder.resolve("noise.csv"), "old");
    JsonNode run =
        Run.of("noise --users 3 --samples 1e2 --sensitivity 2 --epsilon 1 --out %s --json", out)
            .json();
    assertThat(Files.readAllLines(out)).hasSize(101).startsWith("z1,z2,z3,sum");
    double squares = 0;
    for (String[] row : rows(out)) {
      long total = Arrays.stream(row, 0, 3).mapToLong(Long::parseLong).sum();
      assertThat(Double.parseDouble(row[3])).isEqualTo((total + 0.5) * 2 / (1 << 24));
      squares += Math.pow(Double.parseDouble(row[3]), 2);
    }
    assertThat(run.get("measuredCost").asDouble()).isCloseTo(squares / 100, within(1e-9));
    assertThat(run.get("optimalCost").asDouble()).isCloseTo(7.672, within(1e-3));
    for (String field :
        List.of("samples", "expectedCost", "andGates", "rounds", "bytes", "seconds")) {
      assertThat(run.get(field).asDouble()).as(field).isPositive();
    }
    assertThat(folder.toFile().list()).containsExactly("noise.csv");
  }

  @Test
  void rotatedNoiseIsInRealValues() throws IOException {
    Path out = folder.resolve("noise.csv");
    assertThat(
            Run.of("noise --users 3 --samples 10 --epsilon 1 --mechanism rotated --out %s", out)
                .text())
        .contains("measured", "epsilon0 0.99");
    assertThat(rows(out))
        .hasSize(10)
        .allSatisfy(
            row ->
                assertThat(Arrays.stream(row, 0, 3).mapToDouble(Double::parseDouble).sum())
                    .isCloseTo(Double.parseDouble(row[3]), within(1e-9)));
  }

  @Test
  void aRunThatFailsLeavesTheOldFileAndNothingElse() throws IOException {
    Path out = Files.writeString(folder.resolve("noise.csv"), "old");
    Run.of("noise --epsilon 1 --mechanism rotated --epsilon0 0.999999999999 --out %s", out)
        .assertRefused("could wrap");
    try (OutputFile abandoned = OutputFile.open(out)) {
      abandoned.writer().append("half a run").flush();
    }
    assertThat(out).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("noise.csv");
  }

  @Test
  void aLinkIsFollowedAndNotReplaced() throws IOException {
    Path real = Files.writeString(folder.resolve("real.csv"), "old");
    Path link = Files.createSymbolicLink(folder.resolve("link.csv"), real);
    try (OutputFile file = OutputFile.open(link)) {
      file.writer().append("new");
      file.commit();
    }
    assertThat(link).isSymbolicLink();
    assertThat(real).hasContent("new");
  }

  @Test
  void badFlagsAreRefusedBeforeAnyWork() {
    Run.of("noise --epsilon 1 --samples 0").assertRefused("--samples");
    Run.of("noise --epsilon 1 --out %s", folder).assertRefused("--out", "not the name of a file");
    Run.of("noise --epsilon 1 --out %s", folder.resolve("no/x.csv"))
        .assertRefused("--out", "does not exist");
  }

  private static List<String[]> rows(Path csv) throws IOException {
    return Files.readAllLines(csv).stream().skip(1).map(line -> line.split(",")).toList();
  }
}
