package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.counts;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.gzip;
import static dev.antiphon.node.input.Samples.numbers;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CodesAndLayoutTest {
  private static List<String> warnings(DataFile file, Column... columns) {
    List<String> warnings = new ArrayList<>();
    Table.load(file, List.of(columns), warnings::add);
    return warnings;
  }

  @Test
  void aCodeStandsForItsNumber() {
    String rows = "v\n54\n> 89\n>89\n888.0\n";
    assertRefused(file(rows), V, "--read-as '> 89=NUMBER'");
    DataFile file = file(rows, "read-as=> 89=90;888=0.5", "decimal=point");
    assertThat(cells(file, V)).containsExactly("54", "90", "90", "0.5");
    assertThat(Dealer.profile(file)).containsExactly(V);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> file(rows, "read-as=> 89"))
        .withMessageContaining("a code and its number");
  }

  @Test
  void aPolicysCodeHoldsForItsColumnAlone(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("rows.csv"), "v,w\n88,88\n");
    DataFile rows =
        Samples.node(
                folder,
                """
        data = rows.csv
        policy { budget = 1, columns = [{name = v, type = number, read-as = ["88=0"]}, {name = w, type = number}] }
        """)
            .data();
    assertThat(cells(rows, V)).containsExactly("0");
    assertThat(cells(rows, new Column("w", Column.Type.NUMBER, false))).containsExactly("88");
  }

  @Test
  void codesMatchOnlyAsText() {
    String rows = "id,code\n1,250.0\n2,250.00\n3,250\n4,V58\n";
    assertThat(counts(file(rows), new Count("code", "250.0"))).containsExactly(3L);
    for (String code : List.of("250.0", "250", "v58")) {
      assertThat(counts(file(rows, "codes=Code"), new Count("code", code))).containsExactly(1L);
    }
    Column asNumber = new Column("code", Column.Type.NUMBER, true);
    assertRefused(file(rows), asNumber, "--codes code");
    assertRefused(file(rows, "codes=code"), asNumber, "only as text");
    assertRefused(file(rows, "codes=cod"), asNumber, "no column 'cod'");
    assertThat(file(rows, "codes=Code").types()).isEqualTo(Map.of("code", Column.Type.TEXT));
  }

  @Test
  void aFileWithNoHeaderHasItsColumnsNamed() {
    String rows = "1|40|2031-01-05\n2|55|2031-01-06\n";
    assertThat(numbers(rows, "header=id|v|day")).containsExactly("40", "55");
    assertThat(numbers(rows, "header=id, v, day", "delimiter=|")).containsExactly("40", "55");
    assertThat(numbers("title\n" + rows, "header=id|v|day", "first-line=2")).hasSize(2);
    assertThat(numbers("1,5\n2\n", "header=v")).containsExactly("1.5", "2");
    assertRefused(file(rows, "header=id,v,day"), V, "line 1", "--delimiter '|'");
    assertRefused(file(rows, "header=id|v"), V, "name every column");
    assertRefused(file(rows, "header=a|b|c"), V, "no column 'v' in --header");
    assertRefused(file("id,v\n1,2\n", "header=id,v"), V, "leave out --header");
    assertRefused(file("", "header=v"), V, "there are no rows");
    assertRefused(file(rows), V, "--header A,B,C");
    assertThat(warnings(file(rows)))
        .singleElement()
        .asString()
        .contains("line 1", "--header A,B,C");
    assertThat(warnings(file(rows, "header-line=1"))).isEmpty();
    assertThat(warnings(file("land,2030,2031\na,1,2\n"))).isEmpty();
  }

  @Test
  void labelsAboveTheDataAndNotesBelowItDrawAWarning() {
    assertThat(warnings(file("id,secs\nWho,Time taken\n{a},{b}\nr1,40\nr2,55\n")))
        .singleElement()
        .asString()
        .contains("line 2", "--first-line 4");
    assertThat(warnings(file("ward,beds\na,3\nb,4\nCounted on Monday,\nAsk the porter,\n")))
        .singleElement()
        .asString()
        .contains("--last-line 3");
    assertThat(warnings(file("ward,beds\nSt Ann,3\nSt Eve,\nb,4\nSt Max,\n"))).isEmpty();
  }

  @Test
  void marksOfAGapInATextColumnDrawAWarning() {
    String rows = "id,city\n1,22.5\n2,.\n3,#NULL!\n4,NA\n5,.5\n";
    assertThat(warnings(file(rows), CITY))
        .singleElement()
        .asString()
        .contains("line 3", "--na '.,#NULL!'");
    assertThat(warnings(file(rows, "na=.,#NULL!"), CITY)).isEmpty();
  }

  @Test
  void aReplacementCharacterThatTheFileHoldsIsText() {
    assertThat(cells(file("city\nS\uFFFDdia\n"), CITY)).containsExactly("S\uFFFDdia");
    assertThat(cells(file("city\nS\uFFFDdia\n", "encoding=utf-8"), CITY))
        .containsExactly("S\uFFFDdia");
    byte[] broken = "city\nS\u0081dia\n".getBytes(ISO_8859_1);
    assertRefused(file(broken), CITY, "cannot be decoded");
    assertRefused(file(broken, "encoding=utf-8"), CITY, "cannot be decoded");
  }

  @Test
  void otherFormatsAreRefusedByName() throws IOException {
    Map<String, String> starts =
        Map.of(
            "$FL2@(#) SPSS DATA FILE",
            "SPSS",
            "<stata_dta><header>",
            "Stata",
            "r\2\1\0",
            "Stata",
            "\0".repeat(12) + "\302\352\201\140",
            "SAS",
            "HEADER RECORD*******LIBRARY HEADER RECORD",
            "SAS",
            "RDX3\nX\n",
            "an R file",
            "X\n\0\0\0\3",
            "an R file",
            "SQLite format 3\0",
            "jdbc:sqlite:",
            "[{\"v\": 1},\n",
            "JSON");
    for (Map.Entry<String, String> start : starts.entrySet()) {
      byte[] bytes = (start.getKey() + "\nv\n1\n").getBytes(ISO_8859_1);
      assertRefused(file(bytes), V, start.getValue());
      assertRefused(file(gzip(bytes)), V, start.getValue());
    }
    assertThat(cells(file("A\n2\n3\n"), new Column("a", Column.Type.NUMBER, false))).hasSize(2);
  }

  @Test
  void anyOtherBinaryFileIsRefused() {
    Random random = new Random(1);
    for (int i = 0; i < 20; i++) {
      byte[] bytes = new byte[2000];
      random.nextBytes(bytes);
      bytes[1] *= (byte) (i % 2);
      assertRefused(file(bytes), V_WITH_GAPS, "this is not text");
    }
  }
}
