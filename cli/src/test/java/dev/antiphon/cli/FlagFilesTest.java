package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlagFilesTest {
  @TempDir Path folder;

  private String[] words(byte[] content) throws IOException {
    return FlagFiles.expand(new String[] {"@" + Files.write(folder.resolve("flags"), content)});
  }

  @Test
  void aHashInAWordIsKeptAndCommentsAreNot() throws IOException {
    assertThat(words("#all of it\n--a Java,C#,Go # why\r\n  #more\n--b #1,#2".getBytes(UTF_8)))
        .containsExactly("--a", "Java,C#,Go", "--b", "#1,#2");
  }

  @Test
  void quotesHoldAWordTogether() throws IOException {
    assertThat(words("'a b' \"c \\\"d\\\"\" \"e f\",g h,\"i j\" O'Brien \"\"".getBytes(UTF_8)))
        .containsExactly("a b", "c \"d\"", "\"e f\",g", "h,\"i j\"", "O'Brien", "");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "windows-1252, false"
  })
  void aFileIsReadAsWindowsSavesIt(String encoding, boolean mark) throws IOException {
    assertThat(words(((mark ? "\uFEFF" : "") + "--a Zürich,€\r\n").getBytes(encoding)))
        .containsExactly("--a", "Zürich,€");
  }

  @Test
  void otherArgumentsStayAndALoopIsRefused() {
    assertThat(FlagFiles.expand(new String[] {"@nowhere", "@@a", "@"}))
        .containsExactly("@nowhere", "@a", "@");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> words(("@" + folder.resolve("flags")).getBytes(UTF_8)))
        .withMessageContaining("name itself");
  }
}
