package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.gzip;
import static dev.antiphon.node.input.Samples.numbers;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as people save them give the cells of a clean one. */
class SavedFormsTest {
  private static final String CLEAN = "city,v\nZürich,1234.5\nBern,-2\n";

  private static void assertClean(byte[] bytes, String... settings) {
    assertThat(cells(file(bytes, settings), V)).containsExactly("1234.5", "-2");
    assertThat(cells(file(bytes, settings), CITY)).containsExactly("Zürich", "Bern");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "city,v\r\nZürich,1234.5\rBern,-2",
        "city;v\nZürich;1.234,5\nBern;-2\n",
        "city\tv\nZürich\t1 234,5\nBern\t-2e0\n",
        "city|v\nZürich|1234.5\nBern|-2\n",
        "sep=:\ncity:v\nZürich:1234.5\nBern:-2\n",
        "\"sep=;\"\r\ncity;v\nZürich;1234,5\nBern;-2\n",
        "\"city\", \"v\"\n\"Zürich\" , \"1,234.5\"\n\"Bern\",\"-2\"",
        " CITY ,\u00a0V\n Zürich\u00a0, 1234.5 \nBern\0,-2\n\u001a",
        "\n\ncity,v\n\nZürich,1234.5\n  \n,\nBern,-2\n,,,\n\"\",\"\"\n",
        "city,v,\nZürich,1234.5,\nBern,-2\n",
        ",city,v\n0,Zürich,1234.5\n1,Bern,-2\n",
        "Report, 2024\ncity;v\nZürich;1234,5\nBern;-2\n",
        "\"An unclosed title\nSource,survey\n\ncity,v\n\"Zürich\",1234.5\nBern,-2\n",
        "Report,,\ncity,v,\"a\nnote\"\nZürich,1234.5,\"one, \"\"two\"\"\r\nthree\"\nBern,-2,\"a\rb\"\n",
        "city,v,size\nZürich,1234.5,5\" disk\nBern,-2,3\" disk\n"
      })
  void layouts(String text) {
    assertClean(text.getBytes(UTF_8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkSaysTheEncoding(String encoding) {
    assertClean(("\uFEFF" + CLEAN).getBytes(Charset.forName(encoding)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "windows-1252"})
  void commonEncodingsNeedNoMark(String encoding) {
    assertClean(CLEAN.getBytes(Charset.forName(encoding)));
  }

  @Test
  void otherEncodingsAreDeclared() {
    byte[] bytes = "city\nМосква\n".getBytes(Charset.forName("windows-1251"));
    assertThat(cells(file(bytes, "encoding=cp1251"), CITY)).containsExactly("Москва");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file(bytes, "encoding=utf-8"), CITY))
        .withMessageContainingAll("line 2", "--encoding");
  }

  @Test
  void eachCellIsDecodedAlone() {
    byte[] mixed =
        "city\nZ\u00c3\u00bcrich\nZ\u00fcrich \u0080\nZ\u00c3\u00bcrich\n".getBytes(ISO_8859_1);
    assertThat(cells(file(mixed), CITY)).containsExactly("Zürich", "Zürich €", "Zürich");
  }

  @Test
  void gzipOfSeveralMembersIsReadToItsEndFromASlowPipe() throws IOException {
    assertClean(gzip(CLEAN.getBytes(UTF_8)));
    InputStream pipe =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip("v\n1\n".getBytes(UTF_8))),
            new ByteArrayInputStream(gzip("2\n".getBytes(UTF_8))));
    assertThat(cells(DataFile.of(pipe, "pipe", FileSettings.defaults()), V))
        .containsExactly("1", "2");
  }

  @Test
  void oneColumnHasNoDelimiter() {
    assertThat(numbers("Title\nv\n1,5\n\"2,25\"\n1 234,5\n"))
        .containsExactly("1.5", "2.25", "1234.5");
    assertThat(cells(file("city\nBern, BE\n"), CITY)).containsExactly("Bern, BE");
  }

  @Test
  void anEmptyLineIsNoRowButAnEmptyCellIsAGap() {
    assertThat(cells(file("v\n1\n\n\"\"\nNA\n2\n"), V_WITH_GAPS))
        .containsExactly("1", "gap", "gap", "2");
    assertThat(cells(file("city,v\n,1\nNA,2\n"), CITY)).containsExactly("gap", "NA");
  }

  @Test
  void plainCsvHasDecimalPoints() {
    assertThat(numbers("a,v\nx,1.234\ny,0.125\n")).containsExactly("1.234", "0.125");
    assertThat(numbers("v\n1.234\n")).containsExactly("1.234");
  }

  @Test
  void aStreamIsReadAfterItsHeaderAndBeyondItsBuffers() {
    DataFile file = file("v\n" + "12345.5\r\n".repeat(300_000));
    assertThat(file.header()).containsExactly("v");
    assertThat(cells(file, V).stream().filter("12345.5"::equals).count()).isEqualTo(300_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b\n1,2\n",
        "Title\na;b\nx;1,5\n",
        "Made 2024,,\nBy me,,\n,,\na,b,\nx,y,\n",
        "Title\n\na\tb\nx\ty\n"
      })
  void theHeaderIsFoundWithNoColumnToLookFor(String text) {
    assertThat(file(text).header()).containsExactly("a", "b");
  }

  /** 3,000 random replacements of one row, each by a line made of the characters that matter. */
  @Test
  void replacingARowNeverChangesAnother() {
    Random random = new Random(2);
    String[] pieces = {"1", "234", ",", ",", ".", "\"", ";", " ", "x", "\u00fc", "\t", "v", "e"};
    int read = 0;
    for (int trial = 0; trial < 3000; trial++) {
      StringBuilder row = new StringBuilder();
      random.ints(1 + random.nextInt(5), 0, pieces.length).forEach(i -> row.append(pieces[i]));
      byte[] bytes =
          ("city,v\n" + row + "\nZ\u00c3\u00bcrich,1.234\nb,2\nc\",5\n").getBytes(ISO_8859_1);
      List<String> rows = new ArrayList<>();
      try {
        file(bytes).read(List.of(CITY, V_WITH_GAPS), r -> rows.add(r.text(0) + "=" + r.number(1)));
      } catch (IllegalArgumentException refused) {
        continue;
      }
      read++;
      assertThat(rows)
          .as(row.toString())
          .hasSizeBetween(3, 4)
          .endsWith("Zürich=1.234", "b=2", "c\"=5");
    }
    assertThat(read).isGreaterThan(200);
  }
}
