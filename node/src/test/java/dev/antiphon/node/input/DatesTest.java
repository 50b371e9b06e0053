package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.Column;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatesTest {
  private static final Column DAY = new Column("d", Column.Type.DATE, true);
  private static final Column STAMP = new Column("d", Column.Type.TIMESTAMP, true);

  private static DataFile holding(String cell, String settings) {
    return file("id;d\n1;" + cell + "\n", settings == null ? new String[0] : settings.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      14 Jan 2031               |                           | 2031-01-14
      14JAN2031                 |                           | 2031-01-14
      4-sept-2031               |                           | 2031-09-04
      Tuesday, January 14th, 2031 |                         | 2031-01-14
      2031-Jan-14               | dates=dmy                 | 2031-01-14
      14. März 2031             |                           | 2031-03-14
      1er août 2031             |                           | 2031-08-01
      14 de enero de 2031       |                           | 2031-01-14
      2031/01/14                |                           | 2031-01-14
      2031-2-1                  | dates=dmy                 | 2031-02-01
      2031年1月14日             |                           | 2031-01-14
      01/02/2031                | dates=dmy                 | 2031-02-01
      1.2.2031                  | dates=mdy                 | 2031-01-02
      20310201                  | dates=ymd                 | 2031-02-01
      01022031                  | dates=dmy                 | 2031-02-01
      1/2/49                    | dates=mdy years-from=1950 | 2049-01-02
      50/1/2                    | dates=ymd years-from=1950 | 1950-01-02
      14-Jan-31                 | dates=mdy years-from=1900 | 1931-01-14
      2031                      | partial-dates=first       | 2031-01-01
      2031                      | partial-dates=middle      | 2031-07-01
      2031                      | partial-dates=last        | 2031-12-31
      2032-02                   | partial-dates=last        | 2032-02-29
      Jul 2031                  | partial-dates=middle      | 2031-07-15
      07/2031                   | partial-dates=first       | 2031-07-01
      14JAN2031:09:30:15        |                           | 2031-01-14T09:30:15
      1/14/2031 12:05 AM        | dates=mdy                 | 2031-01-14T00:05
      2031-01-14 12:05 p.m.     |                           | 2031-01-14T12:05
      2031/01/14 9:30:00.25 PM  |                           | 2031-01-14T21:30:00.250
      Tue, 14 Jan 2031 09:30:00 +0100 |                     | 2031-01-14T09:30+01:00
      20310114T093000Z          | dates=ymd                 | 2031-01-14T09:30Z
      """)
  void aDateIsRewrittenAsIso(String cell, String settings, String iso) {
    assertThat(cells(holding(cell, settings), STAMP)).containsExactly(iso);
    assertThat(cells(holding(cell, settings), DAY).get(0)).startsWith(iso.substring(0, 10));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      01/02/2031       |                     | --dates dmy, --dates mdy or --dates ymd
      25.12.2031       |                     | --dates dmy
      20310114         |                     | --dates ymd
      14-Jan-31        | years-from=1950     | --dates dmy
      11/20/2030       | dates=dmy           | not a date under --dates dmy
      11/20/2030       | dates=ymd           | not a date under --dates ymd
      1/2/31           | dates=dmy           | --years-from 1950
      2031-07          |                     | --partial-dates first
      2031.5           | partial-dates=first | is not a date
      2031-02-30       |                     | does not exist
      2031/01/14 24:30 |                     | does not exist
      14 Foo 2031      |                     | is not a date
      47861            | dates=ymd           | if it counts days
      """)
  void whatIsUncertainNamesItsSetting(String cell, String settings, String advice) {
    assertRefused(holding(cell, settings), DAY, "line 2", advice);
  }

  @Test
  void aPolicyIsAdvisedInItsOwnWordsWithoutTheCell() {
    DataFile file =
        DataFile.of(
            new ByteArrayInputStream("d\n01/02/2031\n".getBytes(UTF_8)),
            "f",
            FileSettings.ofPolicy(Map.of()));
    assertThat(assertRefused(file, DAY, "`dates = mdy`")).doesNotContain("2031");
  }

  @Test
  void aDateWarnsOfTheTimeThatItLeavesOut() {
    List<String> warnings = new ArrayList<>();
    Table.load(file("d\n2031-01-14 00:00:00+01\n2031-01-14\n"), List.of(DAY), warnings::add);
    Table.load(file("d\n2031-01-14 00:01\n"), List.of(STAMP), warnings::add);
    assertThat(warnings).isEmpty();
    Table.load(file("d\n2031-01-14\n14 Jan 2031 0:01\n"), List.of(DAY), warnings::add);
    assertThat(warnings).singleElement().asString().contains("line 3", "type = timestamp");
  }

  @Test
  void aDraftFindsDatesUnderTheSameSettings() {
    String rows =
        "a,b,c,year,at\n14JAN2031,01/02/2031,20310114,2031,2031-01-14 09:30\nNA,2031,20310115,2032,2031-01-15\n";
    assertThat(Dealer.profile(file(rows)))
        .map(column -> column.type().name())
        .containsExactly("DATE", "TEXT", "NUMBER", "NUMBER", "TIMESTAMP");
    assertThat(Dealer.profile(file(rows, "dates=dmy", "partial-dates=first")))
        .map(column -> column.type().name())
        .containsExactly("DATE", "DATE", "NUMBER", "NUMBER", "TIMESTAMP");
    assertThat(Dealer.profile(file(rows, "dates=ymd")).get(2).type()).isEqualTo(Column.Type.DATE);
  }
}
