package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static dev.antiphon.node.input.Samples.gzip;
import static dev.antiphon.node.input.Samples.numbers;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.protocol.query.Column;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What cannot be read with certainty is refused, and the setting that is named settles it. */
class RefusalsTest {
  @TempDir Path folder;

  static Stream<Arguments> settled() {
    return Stream.of(
        Arguments.of("a,v\nx,\"1,234\"\n", "line 2, column 'v'", "decimal=point", "1234"),
        Arguments.of("v\n1,234\n", "line 2, column 'v'", "decimal=comma", "1.234"),
        Arguments.of("a;v\nx;1.234\n", "line 2, column 'v'", "decimal=comma", "1234"),
        Arguments.of("v\n1.234\n2,5\n", "line 2, column 'v'", "decimal=comma", "1234 2.5"),
        Arguments.of("v,a\n1,\"x\n2,y\n3,z\"\n", "line 2", "quotes=none", "1 2 3"),
        Arguments.of("v,a\n1,\"x\n2,y\"\n", "line 2", "quotes=multiline", "1"),
        Arguments.of("v,\"a\n1,x\n2,y\"\n3,z\n", "line 1", "quotes=none", "1 2 3"),
        Arguments.of("v,a\n1,x\n2,\"y\n3,z\n", "line 3", "quotes=none", "1 2 3"),
        Arguments.of("v,a\n1,\"Big\" Al\n", "line 2", "quotes=none", "1"),
        Arguments.of("v,a\n1,\"x\ny\"\n2\n", "line 4", "ragged=allow", "1 2"),
        Arguments.of("v,a\n1,5,\n", "line 2", "ragged=allow", "1"),
        Arguments.of("a,v\nx,1\n Total: ,1\n", "line 3", "totals=skip", "1"),
        Arguments.of("a,v\nx,1\nTOTAL,2\n", "line 3", "totals=keep", "1 2"),
        Arguments.of("v\na,v\nx,1\n", "line 2", "header-line=2", "1"),
        Arguments.of("a,b\nx,7\ny,v\nz,1\n", "line 3", "header-line=3", "1"),
        Arguments.of("a,b;v;c,v\nx;1;y\n", "line 1", "delimiter=;", "1"),
        Arguments.of("a:v\nx:1\n", "line 1", "delimiter=:", "1"));
  }

  @ParameterizedTest
  @MethodSource
  void settled(String text, String place, String setting, String values) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> numbers(text))
        .withMessageContainingAll("f.csv, " + place, "--" + setting.split("=")[0]);
    assertThat(numbers(text, setting)).containsExactly(values.split(" "));
  }

  @Test
  void aTitleThatNamesATextColumnIsNotTakenForTheHeader() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("f.csv"), "Ward,A,\nExported,2024,\n,,\nid,ward,age\n1,A,30\n");
    List<Column> ward = List.of(new Column("ward", Column.Type.TEXT, true));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DataFile.of(file, FileSettings.defaults()).read(ward, row -> {}))
        .withMessageContainingAll("line 4", "--header-line");
  }

  @Test
  void aNodeCannotSkipRowsByTheirLabel() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FileSettings.ofPolicy(Map.of("totals", "skip")))
        .withMessageContaining("keep");
  }

  static Stream<Arguments> refused() {
    return Stream.of(
        Arguments.of("", "no header"),
        Arguments.of("a,v\n\n", "no rows below the header on line 1"),
        Arguments.of(
            "Title\n\nage,sex\n1,2\n",
            "line 3: there is no column 'v'; the columns are 'age', 'sex'"),
        Arguments.of("v,V\n1,2\n", "twice"),
        Arguments.of(
            "a,v\nx,1\ny,\n", "line 3, column 'v': the cell is empty; use --missing NUMBER"),
        Arguments.of("v\nNaN\n", "line 2, column 'v': 'NaN' marks a missing value"),
        Arguments.of("v\n1\n\u001b[1mabc\n", "line 3, column 'v': '[1mabc' is not a number"),
        Arguments.of("a,v\nx,1,5\n", "line 2: the row has 3 cells"),
        Arguments.of("a,v\nx,1\na,v\ny,2\n", "line 3: this line names the columns"),
        Arguments.of("v\n" + "1".repeat(1101), "limit is 1100"),
        Arguments.of("v,a\n1," + "x".repeat(Cells.MAX_CELL + 1), "line 2: the row is too large"),
        Arguments.of("v,a\n1,\"" + "2,x\n".repeat(Cells.MAX_CELL), "line 2: the row is too large"),
        Arguments.of("v,a\n1" + ",".repeat(Cells.MAX_COLUMNS), "line 2: the row is too large"),
        Arguments.of(
            "v,a\n1" + ("," + "x".repeat(100_000)).repeat(11), "line 2: the row is too large"),
        Arguments.of("x".repeat(Cells.MAX_ROW + 5), "line 1: the line is too long"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource
  void refused(String text, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> numbers(text))
        .withMessageContaining(message);
  }

  @Test
  void aSwallowedRowMayHaveAGap() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file("v,a\n1,\"x\nNA,y\"\n"), Samples.V_WITH_GAPS))
        .withMessageContaining("--quotes");
  }

  @Test
  void aCategoryIsNotTakenForTheHeader() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file("kind,n\nfarm,1\ncity,2\nfarm,3\n"), CITY))
        .withMessageContainingAll("line 3", "'kind', 'n'", "--header-line 3");
  }

  @Test
  void aCutGzipIsNotReadInPart() throws IOException {
    byte[] whole = gzip(("v\n" + "1\n".repeat(1000)).getBytes(UTF_8));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cells(file(Arrays.copyOf(whole, whole.length - 9)), V))
        .withMessageContaining("cut short");
  }

  @Test
  void aPathThatIsNoFileIsNamed(@TempDir Path folder) {
    for (Path path : List.of(folder, folder.resolve("absent.csv"))) {
      assertThatIllegalArgumentException()
          .isThrownBy(DataFile.of(path, FileSettings.defaults())::header)
          .withMessageStartingWith(path + ": ");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "v\n777x\n",
        "v\n777,777\n",
        "777,777\n1,2\n",
        "v,a\n1,\"777\"7\n",
        "777\nv\n1\n",
        "v\n777.777\n777,7\n"
      })
  void aPolicysErrorsNeverQuoteTheFile(String text) {
    DataFile file =
        DataFile.of(
            new ByteArrayInputStream(text.getBytes(UTF_8)),
            "f.csv",
            FileSettings.ofPolicy(Map.of()));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.load(file, List.of(V)))
        .withMessageContaining("line")
        .withMessageNotContaining("7")
        .withMessageNotContaining("--")
        .withNoCause();
  }

  @ParameterizedTest
  @CsvSource({
    "decimal,dot",
    "delimiter,ab",
    "encoding,klingon",
    "header-line,0",
    "quotes,x",
    "colour,red"
  })
  void aBadSettingIsNamed(String name, String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FileSettings.defaults().with(name, value))
        .withMessageContaining(name);
  }
}
