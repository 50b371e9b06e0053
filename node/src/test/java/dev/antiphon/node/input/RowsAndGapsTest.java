package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.numbers;
import static dev.antiphon.node.input.Samples.warnings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Mean;
import dev.antiphon.protocol.query.Missing;
import dev.antiphon.protocol.query.Statistic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that are not data, and cells that are not values. */
class RowsAndGapsTest {
  private static final Statistic MEAN = new Mean("v", Bounds.of(0, 100), Missing.fill(0));

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Total (all wards)",
        "Grand Total",
        "TOTAL:",
        "Total for 2024",
        "Total 2024",
        "Total - north",
        "*Subtotal*",
        "north subtotal",
        "Gesamtergebnis",
        "Insgesamt",
        "Total général",
        "Razem",
        "Итого",
        "合計"
      })
  void aTotalIsCaughtInAnyColumn(String label) {
    for (String row : List.of(label + ",x,30", "2024," + label + ",30", "," + label + ",30")) {
      String text = "year,ward,v\n2024,a,10\n2024,b,20\n" + row + "\n";
      assertRefused(file(text), V, "line 4", "--totals skip", "--last-line 3");
      assertThat(numbers(text, "totals=skip")).containsExactly("10", "20");
      assertThat(numbers(text, "last-line=3")).containsExactly("10", "20");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Total hip replacement",
        "Subtotal gastrectomy",
        "Totally",
        "Lump sum",
        "Summer",
        "\"Bilirubin, Total\"",
        "Sum of parts"
      })
  void aNameThatHoldsTheWordIsData(String name) {
    assertThat(numbers("ward,v\n" + name + ",10\n")).containsExactly("10");
  }

  @Test
  void aGroupsTotalIsRefusedOnlyBelowThatGroup() {
    assertRefused(file("ward,v\nNord,10\nNord Ergebnis,10\n"), V, "line 3", "--totals skip");
    assertRefused(file("ward,v\na,10\n,5\na Total,15\n"), V, "line 4", "--totals skip");
    assertThat(
            numbers("test,v\nCholesterol Total,5\nCholesterol Total,6\nHDL,1\nProtein Total,7\n"))
        .containsExactly("5", "6", "1", "7");
  }

  @Test
  void subtotalsAreSkippedWithTheTotal() {
    assertThat(
            numbers(
                "ward,v\na,10\na,5\na Total,15\nb,20\nb Total,20\nGrand Total,35\n", "totals=skip"))
        .containsExactly("10", "5", "20");
  }

  @Test
  void theMessagesLeadPastAFooter() {
    String text = "Notes\tWard\tv\n\ta\t10\n\tb\t20\nTotal\t\t30\n\"---\"\n\"Source\n";
    assertRefused(file(text), V, "--last-line 3");
    assertThat(assertRefused(file(text, "totals=skip"), V, "line 5", "--last-line 3"))
        .doesNotContain("ragged");
    assertThat(numbers(text, "last-line=3")).containsExactly("10", "20");
  }

  @Test
  void notesThatAreCountedDrawAWarning() {
    String text = "ward,v\na,30\nb,50\n,\nSource: a register,\nProvisional,\n";
    assertRefused(file(text), V, "line 5", "--last-line 3");
    assertThat(warnings(file(text), MEAN)).singleElement().asString().contains("--last-line 3");
    assertThat(warnings(file(text, "last-line=3"), MEAN)).isEmpty();
    assertThat(warnings(file("ward,v\na,30\nb,\n"), MEAN)).isEmpty();
  }

  @Test
  void theMessagesLeadPastFurtherHeaders() {
    String text = "id,v\nRespondent,Total score\nkey1,key2\n1,10\n2,20\n";
    assertRefused(file(text), V, "--first-line 3");
    assertRefused(file(text, "first-line=3"), V, "--first-line 4");
    assertThat(numbers(text, "first-line=4")).containsExactly("10", "20");
  }

  @Test
  void aRowOfUnitsDrawsAWarning() {
    String text = "id,city,v\n,text,years\n1,a,30\n2,b,40\n";
    assertThat(warnings(file(text), new Count("city", "a")))
        .singleElement()
        .asString()
        .contains("--first-line 3");
    assertThat(cells(file(text, "first-line=3"), CITY)).containsExactly("a", "b");
  }

  @Test
  void aRangeThatHoldsNoDataIsRefused() {
    assertRefused(file("v\n1\n2\n", "first-line=1"), V, "--first-line 1 is not below the header");
    assertRefused(file("v\n1\n2\n", "first-line=3", "last-line=2"), V, "comes before");
    assertRefused(file("v\n1\n2\n", "first-line=9"), V, "no rows");
  }

  @ParameterizedTest
  @ValueSource(strings = {".", ".a", ".Z", "._", "#NULL!", ": "})
  void otherProgramsGapsAreGapsOnlyAmongNumbers(String gap) {
    String text = "city,v\na,30\n" + gap + "," + gap + "\n";
    assertThat(cells(file(text), V_WITH_GAPS)).containsExactly("30", "gap");
    assertThat(cells(file(text), CITY)).containsExactly("a", gap.strip());
    assertRefused(file(text), V, "marks a missing value");
  }

  @Test
  void declaredCodesAreGaps() {
    String text = "city,v\n999,30\nUnknown,-99.0\n0999,999\nb,refused\n";
    assertRefused(file(text), V, "--na CODE");
    assertThat(cells(file(text, "na=-99, 999,Refused,unknown"), V_WITH_GAPS))
        .containsExactly("30", "gap", "gap", "gap");
    assertThat(cells(file(text, "na=999,unknown"), CITY))
        .containsExactly("gap", "gap", "0999", "b");
  }

  @Test
  void aPolicyDeclaresCodesForEachColumn(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("d.csv"), "city,v\nname,years\n999,30\nb,999\nTotal,1029\n");
    NodeSettings node =
        Samples.node(
            folder,
            """
            data = d.csv
            policy {
              columns = [{ name = V, type = number, na = [-99, 999] }, { name = city, type = text, categories = [b] }]
              budget = 1
              file { first-line = 3, last-line = 4 }
            }
            """);
    assertThat(cells(node.data(), node.columns().get(0))).containsExactly("30", "gap");
    assertThat(cells(node.data(), CITY)).containsExactly("999", "b");
    assertThat(node.limits().schema().columns().get(1).keys()).containsExactly("b");
  }

  @Test
  void headersOfOtherProgramsAreRead() {
    assertThat(numbers("'id'\t'v'\n1\t30\n2\t40\n")).containsExactly("30", "40");
    assertThat(file("'id'\t'v'\n1\t30\n").header()).containsExactly("id", "v");
    String r = "\"v\"\t\"weight\"\n\"1\"\t30\t70\n\"2\"\t40\t80\n";
    assertRefused(file(r), V, "R's row names", "--row-names skip");
    assertThat(numbers(r, "row-names=skip")).containsExactly("30", "40");
  }
}
