package dev.antiphon.node.input;

import static dev.antiphon.node.input.Samples.CITY;
import static dev.antiphon.node.input.Samples.V;
import static dev.antiphon.node.input.Samples.V_WITH_GAPS;
import static dev.antiphon.node.input.Samples.cells;
import static dev.antiphon.node.input.Samples.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.antiphon.protocol.query.Bounds;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Sum;
import dev.antiphon.protocol.query.UserData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DealerTest {
  private static final String MESSY =
      "Title\n\ncity;v;zip;x;x\n\"a,\nb\";1.234,5;007;;\n;NA;8001;;\nBern;2;3000;;\n";

  @TempDir Path folder;

  @Test
  void dealsRowsInTurn() {
    Sum sum = new Sum("v", Bounds.of(0, 1 << 24));
    List<UserData> users = Dealer.deal(file("v\n1\n2\n4\n8\n16\n"), sum, 3);
    assertThat(users).extracting(UserData::rows).containsExactly(2L, 2L, 1L);
    assertThat(users).extracting(user -> user.tally(sum).encode()[0]).containsExactly(9L, 18L, 4L);
  }

  @Test
  void profilesTheColumnsThatHaveNamesOfTheirOwn() {
    assertThat(Dealer.profile(file(MESSY)))
        .containsExactly(CITY, V_WITH_GAPS, new Column("zip", Column.Type.NUMBER, false));
  }

  @Test
  void splitsIntoCleanFiles() throws IOException {
    List<Path> parts = List.of(folder.resolve("1.csv"), folder.resolve("2.csv"));
    assertThat(Dealer.split(file(MESSY), Dealer.profile(file(MESSY)), parts)).isEqualTo(3);
    assertThat(parts.get(0)).hasContent("city,v,zip\n\"a,\nb\",1234.5,007\nBern,2,3000\n");
    assertThat(
            cells(
                DataFile.of(parts.get(1), FileSettings.ofPolicy(Dealer.SPLIT_SETTINGS)),
                V_WITH_GAPS))
        .containsExactly("gap");
  }

  @Test
  void aFailedSplitLeavesTheFolderAsItWas() throws IOException {
    Path fresh = folder.resolve("fresh.csv");
    Path old = Files.writeString(folder.resolve("old.csv"), "precious");
    assertThatIOException()
        .isThrownBy(() -> Dealer.split(file("v\n1\n2\n"), List.of(V), List.of(fresh, old)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dealer.split(file("v\n1\nx\n"), List.of(V), List.of(fresh)));
    assertThat(fresh).doesNotExist();
    assertThat(old).hasContent("precious");
  }
}
