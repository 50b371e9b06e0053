package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.assertRefused;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.gzip;
import static dev.antiphon.node.input.Samples.warnings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Sum;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorkbookTest {
  private static final String HEADER = row(text("city"), text("v"));

  private static String text(String text) {
    return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
  }

  private static String number(String number) {
    return "<c><v>" + number + "</v></c>";
  }

  private static String row(String... cells) {
    return "<row>" + String.join("", cells) + "</row>";
  }

  /**
   * Style 1 is a date, 2 money, 3 a Japanese date and 4 a percentage. Shared text 0 is Zürich, and
   * a third sheet has a table with totals in row 4. A formula on the first sheet marks the workbook
   * as never computed.
   */
  private static byte[] workbook(String... sheets) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      String names = "";
      String links = "";
      for (int i = 1; i <= sheets.length; i++) {
        part(
            zip,
            "xl/s" + i + ".xml",
            "<worksheet><sheetData>" + sheets[i - 1] + "</sheetData></worksheet>");
        names += "<sheet name='S%d' sheetId='%<d' r:id='r%<d'/>".formatted(i);
        links += "<Relationship Id='r%d' Target='s%<d.xml'/>".formatted(i);
      }
      String override =
          "<Override PartName='/xl/%s.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.%<s+xml'/>";
      part(
          zip,
          "[Content_Types].xml",
          "<Types>"
              + override.formatted("styles")
              + override.formatted("sharedStrings")
              + "</Types>");
      part(
          zip,
          "xl/workbook.xml",
          "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets>"
              + names
              + "</sheets><calcPr fullCalcOnLoad='"
              + sheets[0].contains("<f>")
              + "'/></workbook>");
      part(zip, "xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
      part(
          zip,
          "xl/sharedStrings.xml",
          "<sst><si><t>Zürich</t></si><si><t>north_x000D_</t></si><si><r><t>a_x005F_</t></r><r><t>x0041_</t></r><rPh><t>ei</t></rPh></si></sst>");
      part(
          zip,
          "xl/_rels/s3.xml.rels",
          "<Relationships><Relationship Type='x/table' Target='../xl/t.xml'/></Relationships>");
      part(zip, "xl/t.xml", "<table ref='A1:B4' totalsRowCount='1'/>");
      part(
          zip,
          "xl/styles.xml",
          "<styleSheet><numFmt numFmtId='164' formatCode='[Red]0.00 \"USD\"'/><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='31'/><xf numFmtId='9'/><xf numFmtId='20'/><xf numFmtId='46'/></cellXfs></styleSheet>");
    }
    return bytes.toByteArray();
  }

  private static void part(ZipOutputStream zip, String name, String xml) throws IOException {
    zip.putNextEntry(new ZipEntry(name));
    zip.write(xml.getBytes(UTF_8));
  }

  @Test
  void aBlankRowIsCountedOrWarnedOfWhetherOrNotItIsStored() throws IOException {
    String sixth = "<row r='6'>" + text("b") + number("2") + "</row>";
    byte[] bytes = workbook(HEADER + row(text("a"), number("1")) + row(text(""), text("")) + sixth);
    List<String> warnings = new ArrayList<>();

    assertThat(cells(file(bytes, "blank-rows=keep"), V_WITH_GAPS))
        .containsExactly("1", "gap", "gap", "gap", "2");
    assertThat(Table.load(file(bytes), List.of(V_WITH_GAPS), Long.MAX_VALUE, warnings::add).rows())
        .isEqualTo(2);
    assertThat(warnings).singleElement().asString().contains("line 3", "(3 in all)");
  }

  @Test
  void cellsAreReadAsTheyWereTyped(@TempDir Path folder) throws IOException {
    byte[] bytes =
        workbook(
            row(text("Notes")),
            row(text("Title"))
                + row()
                + HEADER
                + row("<c t='s'><v>0</v></c>", number("1.1000000000000001"))
                + row(number("8001"), "<c s='2'><v>1.234</v></c>")
                + row("<c s='1'><v>45292</v></c>", "<c><f>1+2</f><v>3</v></c>")
                + row("<c t='b'><v>1</v></c>", text("1 234,5"))
                + row("<c t='str'><f>A1</f><v></v></c>", "<c t='e'><v>#N/A</v></c>")
                + row("<c s='2'/>"));
    Path stored = Files.write(folder.resolve("book"), bytes);
    assertThat(cells(DataFile.of(stored, FileSettings.defaults()), CITY))
        .containsExactly("Zürich", "8001", "2024-01-01", "true", "gap");
    assertThat(cells(file(gzip(bytes), "decimal=comma"), V_WITH_GAPS))
        .containsExactly("1.1", "1.234", "3", "1234.5", "gap");
  }

  @Test
  void twoSheetsWithTheColumnNeedASetting() throws IOException {
    byte[] bytes =
        workbook(HEADER + row(text("a"), number("1")), HEADER + row(text("b"), number("2")));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file(bytes), V))
        .withMessageContainingAll("--sheet", "'S1', 'S2'");
    assertThat(cells(file(bytes, "sheet=s2"), V)).containsExactly("2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <c><f>1+2</f></c> | no saved value
      <c><f>1+2</f><v/></c> | no saved value
          <c><f>1+2</f><v>0</v></c> | no saved value
      <c s='1'><v>45292</v></c> | '2024-01-01' is not a number
      <c t='e'><v>#DIV/0!</v></c> | is not a number
      <c t='inlineStr'><is><t>1.234</t></is></c> | --decimal
      """)
  void aCellWithNoCertainNumberIsRefused(String cell, String message) throws IOException {
    DataFile file = file(workbook(HEADER + row(text("a"), cell)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file, V))
        .withMessageContainingAll("sheet 'S1', line 2, column 'v'", message);
  }

  @Test
  void damageIsRefused() throws IOException {
    byte[] whole = workbook(HEADER + row(text("a"), number("1")));
    for (byte[] bytes :
        List.of(
            Arrays.copyOf(whole, whole.length / 2),
            workbook(HEADER + "<row><c>"),
            withFirstSize(whole, 10))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> cells(file(bytes), V))
          .withMessageContaining("damaged");
    }
  }

  @Test
  void sizesAreLimited() throws IOException {
    DataFile bomb = file(withFirstSize(workbook(HEADER), 1 << 30));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(bomb, V))
        .withMessageContaining("512 MiB");
    DataFile essay = file(workbook(HEADER + row(text("x".repeat(2 << 20)), number("1"))));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(essay, V))
        .withMessageContaining("a cell is too large");
  }

  /** Changes the unpacked size that the zip's directory gives for the first sheet. */
  private static byte[] withFirstSize(byte[] zip, int size) {
    ByteBuffer copy = ByteBuffer.wrap(zip.clone()).order(ByteOrder.LITTLE_ENDIAN);
    return copy.putInt(copy.getInt(zip.length - 6) + 24, size).array();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<c><f t='shared' ref='A2:A3' si='0'>DAYS360(C2,D2)</f><v>5</v></c>",
        "<c t='d' s='1'><v>2024-01-31T00:00:00</v></c>",
        "<c s='99'><v>1e400</v></c>",
        "<c s='1'><v>-7</v></c>",
        "<c><v>NaN</v></c>",
        "<c t='e'><v>#SPILL!</v></c>",
        "<c><f>NOW()</f></c>"
      })
  void aColumnThatNobodyAskedForStopsNothing(String cell) throws IOException {
    String repeat = "<c><f t='shared' si='0'/><v>6</v></c>";
    String essay = text("x".repeat(200_000));
    assertThat(
            cells(
                file(workbook(HEADER + row(cell, number("1")) + row(repeat, number("2"), essay))),
                V))
        .containsExactly("1", "2");
  }

  @Test
  void textAndDatesAreReadAsTheyAreShown() throws IOException {
    byte[] bytes =
        workbook(
            HEADER
                + row("<c t='s'><v>1</v></c>")
                + row("<c t='s'><v>2</v></c>")
                + row(
                    "<c t='inlineStr'><is><t>東京</t><rPh sb='0' eb='2'><t>トウキョウ</t></rPh></is></c>")
                + row("<c t='d'><v>2024-01-31T00:00:00</v></c>")
                + row("<c s='3'><v>45322</v></c>")
                + row("<c s='1'><v>1.5</v></c>"));
    assertThat(cells(file(bytes), CITY))
        .containsExactly("north", "a_x0041_", "東京", "2024-01-31", "2024-01-31", "1900-01-01T12:00");
    assertThat(warnings(file(bytes), new Count("city", "31/01/2024")))
        .last()
        .asString()
        .contains("'2024-01-31'");
    assertRefused(
        file(workbook(HEADER + row(text("a"), "<c s='3'><v>45322</v></c>"))),
        V,
        "'2024-01-31' is not a number");
  }

  @Test
  void numbersHaveTheFifteenDigitsThatAreShown() throws IOException {
    byte[] bytes =
        workbook(
            row(text("v"))
                + row(number("0.30000000000000004"))
                + row(number("0.29999999999999993"))
                + row(number("1234567890123456"))
                + row("<c t='e'><v>#NULL!</v></c>"));
    assertThat(cells(file(bytes), V_WITH_GAPS))
        .containsExactly("0.3", "0.3", "1234567890123456", "gap");
  }

  @Test
  void aPercentageIsAFractionWithANote() throws IOException {
    byte[] bytes = workbook(HEADER + row(text("a"), "<c s='4'><v>0.5</v></c>"));
    assertThat(cells(file(bytes), V)).containsExactly("0.5");
    assertThat(warnings(file(bytes), new Sum("v", Bounds.of(0, 1))))
        .singleElement()
        .asString()
        .contains("50% reads as 0.5");
  }

  @Test
  void mergedCellsAreRefusedOnlyInAWantedColumn() throws IOException {
    byte[] bytes =
        workbook(
            HEADER
                + row(text("north"), number("1"))
                + row("<c/>", number("2"))
                + "</sheetData><mergeCells><mergeCell ref='A2:A3'/></mergeCells><sheetData>");
    assertRefused(file(bytes), CITY, "line 3", "merged cells A2:A3");
    assertThat(cells(file(bytes), V)).containsExactly("1", "2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"SUM(B2:B3)", "SUM($B$2,B3)", "B2+B3", "SUBTOTAL(109,B2:B3)", "AVERAGE(B2:B3)"})
  void aRowThatSumsItsColumnIsATotal(String formula) throws IOException {
    String rows = HEADER + row(text("a"), number("10")) + row(text("b"), number("20"));
    byte[] bytes = workbook(rows + row("<c/>", "<c><f>" + formula + "</f><v>30</v></c>"));
    assertRefused(file(bytes), V, "line 4", "total of other rows", "--last-line 3");
    assertThat(cells(file(bytes, "totals=skip"), V)).containsExactly("10", "20");
  }

  @Test
  void aTablesTotalIsCaughtAndOtherFormulasAreData() throws IOException {
    String rows =
        HEADER
            + row(text("a"), "<c><f>SUM(C2:D2)</f><v>10</v></c>")
            + row(text("b"), "<c><f>B2+10</f><v>20</v></c>")
            + row(text("Kaikki"), "<c><f>SUBTOTAL(109,[v])</f><v>30</v></c>");
    byte[] bytes = workbook(row(text("Notes")), "", rows);
    assertRefused(file(bytes), V, "line 4", "total of other rows");
    assertThat(cells(file(bytes, "last-line=3"), V)).containsExactly("10", "20");
  }

  @Test
  void aCheckBoxIsNoRow() throws IOException {
    String control = "</sheetData><controls><from><row>7</row></from></controls><sheetData>";
    byte[] bytes = workbook(HEADER + row(text("a"), number("1")) + control);
    assertThat(cells(file(bytes, "blank-rows=keep"), V_WITH_GAPS)).containsExactly("1");
  }

  @Test
  void aTimeOfDayAndADurationHaveNoDate() throws IOException {
    String rows =
        row("<c s='5'><v>0.3958333333333333</v></c>")
            + row("<c s='6'><v>1.1042824074074</v></c>")
            + row("<c s='5'><v>45292.5</v></c>");
    assertThat(cells(file(workbook(HEADER + rows)), CITY))
        .containsExactly("09:30", "26:30:10", "2024-01-01T12:00");
  }

  @Test
  void aDateCellIsADateWhateverOrderTextHas() throws IOException {
    byte[] bytes =
        workbook(HEADER + row("<c s='1'><v>45293.5</v></c>") + row(text("2/1/2024 1:00 PM")));
    assertThat(cells(file(bytes, "dates=mdy"), new Column("city", Column.Type.TIMESTAMP, true)))
        .containsExactly("2024-01-02T12:00", "2024-02-01T13:00");
    assertThat(file(bytes).types()).isEmpty();
  }

  @Test
  void aWorkbookMayHaveNoHeader() throws IOException {
    byte[] bytes = workbook(row(text("a"), number("1")) + row(text("b"), number("2")));
    assertThat(cells(file(bytes, "header=city,v"), V)).containsExactly("1", "2");
  }

  @Test
  void whatWouldFillTheHeapIsRefused() throws IOException {
    String rows = HEADER + row(text("a"), number("1"));
    String tags =
        IntStream.range(0, 30_000).mapToObj(i -> "<tag" + i + "/>").collect(Collectors.joining());
    Samples.assertRefused(
        file(workbook(rows + "<a>".repeat(200) + "</a>".repeat(200))), V, "nested more than 100");
    Samples.assertRefused(
        file(workbook(rows + "<!--" + "<".repeat(2 << 20) + "-->")), V, "too large");
    Samples.assertRefused(file(workbook(rows + tags)), V, "too many kinds of tag");
  }
}
