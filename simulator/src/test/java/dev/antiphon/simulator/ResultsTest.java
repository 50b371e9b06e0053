package dev.antiphon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsTest {
  @TempDir Path folder;

  @Test
  void csvAndJsonHoldTheSameFiguresAndNamesStayText() throws IOException {
    Results results =
        Experiments.run(
            folder,
            """
            seed = 77, engine = protocol, mechanisms = divisible, users = 2, epsilon = 1, samples = 9
            network = [{ name = "=1+1" }, { name = " @a,\\"b\\"" }, { name = "x;=1" }]
            """);

    List<Path> files = results.writeTo(folder.resolve("new/out"));

    assertThat(Files.readString(files.get(0)))
        .startsWith("mechanism,users,epsilon,measuredCost,standardError,expectedCost,optimalCost,")
        .contains(",\"x;=1\",");
    JsonNode json = new ObjectMapper().readTree(files.get(1).toFile());
    assertThat(json.get("format").asInt()).isEqualTo(1);
    assertThat(json.get("seed").asInt()).isEqualTo(77);
    assertThat(json.at("/settings/network/0/name").asText()).isEqualTo("=1+1");
    try (CsvReader<NamedCsvRecord> reader = CsvReader.builder().ofNamedCsvRecord(files.get(0))) {
      List<NamedCsvRecord> rows = reader.stream().toList();
      assertThat(rows)
          .extracting(row -> row.getField("network"))
          .containsExactly("'=1+1", "' @a,\"b\"", "x;=1");
      assertThat(Double.parseDouble(rows.get(2).getField("measuredCost")))
          .isEqualTo(json.at("/results/2/measuredCost").asDouble());
    }
  }

  @Test
  void aDensityHasTheStaircaseAcrossTheDiagonalOverAMillionSamples() throws IOException {
    Results results =
        Experiments.run(
            folder,
            "measure = density, range = 6, samples = 1000000, mechanisms = rotated\n"
                + "calibration = paper, users = 2, epsilon = 2, epsilon0 = 1");

    double[] massByPeriod = new double[13];
    try (CsvReader<NamedCsvRecord> reader =
        CsvReader.builder().ofNamedCsvRecord(results.writeTo(folder).get(3))) {
      for (NamedCsvRecord cell : reader) {
        double sum =
            Double.parseDouble(cell.getField("z1")) + Double.parseDouble(cell.getField("z2"));
        // Cells that straddle the edge of a period give half of their mass to each side.
        for (double nudge : new double[] {-0.01, 0.01}) {
          massByPeriod[(int) Math.abs(sum + nudge)] +=
              Double.parseDouble(cell.getField("density")) * 0.005;
        }
      }
    }
    assertThat(massByPeriod[0]).isCloseTo(1 - Math.exp(-1), within(0.005));
    assertThat(massByPeriod[0] / massByPeriod[1]).isCloseTo(Math.E, withinPercentage(2));
  }

  @Test
  void earlierResultsSurviveAWriteThatFails() throws IOException {
    Results results =
        Experiments.run(folder, "mechanisms = ring, users = 2, epsilon = 1, samples = 9");
    Path out = Files.createDirectories(folder.resolve("out/report.html")).getParent();
    Files.writeString(out.resolve("results.csv"), "earlier");

    assertThatThrownBy(() -> results.writeTo(out)).hasMessageContaining("report.html is a folder");

    assertThat(out.resolve("results.csv")).hasContent("earlier");
    Files.delete(out.resolve("report.html"));
    results.writeTo(out);
    assertThat(out.toFile().list())
        .containsExactlyInAnyOrder("results.csv", "results.json", "report.html");
  }
}
