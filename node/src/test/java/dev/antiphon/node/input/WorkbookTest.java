package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.gzip;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
   * Style 1 is a date, style 2 money and shared text 0 Zürich. A formula on the first sheet marks
   * the workbook as never computed.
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
      part(zip, "xl/sharedStrings.xml", "<sst><si><t>Zürich</t></si></sst>");
      part(
          zip,
          "xl/styles.xml",
          "<styleSheet><numFmt numFmtId='164' formatCode='[Red]0.00 \"USD\"'/><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>");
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
}
