package dev.antiphon.node.config.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.sun.net.httpserver.HttpServer;
import dev.antiphon.protocol.mpc.Security;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No way of writing node.conf may lose a limit in silence. */
class HoconFileTest {
  private static final String NODE =
      """
      network.advertised = "127.0.0.1:1", http.bind = "127.0.0.1:2", data = data.csv
      policy { columns = [{ name = "größe", type = number }], budget = 1
      %s
      }
      """;
  private static final String LIMIT = "max-epsilon = 0.1";
  private static final String KEPT = "max-epsilon 0.1,";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "include \"sub/outer.conf\"",
        "include \"sub/outer\"",
        "include required(\"sub/limits.conf\")",
        "include file(\"FOLDER/sub/outer.conf\")",
        "include \"json\"",
        "include \"old.properties\"",
        "max-epsilon = 0.1, max-epsilon = ${?ANTIPHON_UNSET}",
        "# a comment that ends in CR\rmax-epsilon = 0.1"
      })
  void keepsALimit(String line) throws IOException {
    write("sub/outer.conf", "include \"limits.conf\"", UTF_8);
    write("sub/limits.conf", LIMIT, UTF_8);
    write("json.json", "{\"max-epsilon\": 0.1}", UTF_8);
    write("old.properties", LIMIT, UTF_8);

    assertThat(limits(line.replace("FOLDER", folder.toString()))).contains(KEPT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          include "limtis.conf"               | there is no file
          include "limtis"                    | there is no file
          include file("limtis.conf")         | there is no file
          include "folder.conf"               | there is no file
          include classpath("reference.conf") | only a local file
          include "reference.conf"            | there is no file
          include "htps://127.0.0.1/a.conf"   | only a local file
          include "//127.0.0.1/a.conf"        | only a local file
          include "file:a.conf"               | only a local file
          include "circle.conf"               | in a circle
          max-epsilon = ${?ANTIPHON_UNSET}    | policy.max-epsilon has no value
          max-epsilon = ${ANTIPHON_UNSET}     | ANTIPHON_UNSET
          file { }, file = ${?ANTIPHON_UNSET} | policy.file must be written out
          """)
  void refusesAtAnyDepth(String line, String cause) throws IOException {
    Files.createDirectory(folder.resolve("folder.conf"));
    write("circle.conf", "include \"circle.conf\"", UTF_8);
    write("outer.conf", "include \"inner.conf\"", UTF_8);
    write("inner.conf", line, UTF_8);

    for (String top : List.of(line, "include \"outer.conf\"")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> limits(top))
          .withMessageContaining(cause);
    }
  }

  @Test
  void namesTheFileAndLineOfAFaultInAnIncludedFile() throws IOException {
    Path good = write("good.conf", "\nmax-epsilon = none", UTF_8);
    Path outer = write("outer.conf", "include \"good.conf\"\ninclude \"gone.conf\"", UTF_8);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> limits("include \"outer.conf\""))
        .withMessageStartingWith(outer + ", line 2, key include: ");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> limits("include \"good.conf\""))
        .withMessageStartingWith(good + ":2: policy.max-epsilon must be");
  }

  @Test
  void neverFetchesAUrl() throws IOException {
    AtomicInteger requests = new AtomicInteger();
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
    try {
      String url = "\"http://127.0.0.1:" + server.getAddress().getPort() + "/limits.conf\"";
      for (String form : List.of("%s", "url(%s)", "required(url(%s))", "file(%s)")) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> limits("include " + form.formatted(url)))
            .withMessageContaining("only a local file");
      }
    } finally {
      server.stop(0);
    }
    assertThat(requests).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAByteOrderMark(String name) throws IOException {
    Charset encoding = Charset.forName(name);
    write("limits.conf", "\uFEFF" + LIMIT, encoding);
    NodeSettings settings =
        NodeSettings.read(
            write("node.conf", "\uFEFF" + NODE.formatted("include \"limits.conf\""), encoding));

    assertThat(settings.limitsInWords(2, Security.ACTIVE)).contains(KEPT);
    assertThat(settings.columns().get(0).name()).isEqualTo("größe");
  }

  @Test
  void namesAnotherEncodingAsTheCauseUnlessOnlyACommentShowsIt() throws IOException {
    for (Charset encoding : List.of(ISO_8859_1, UTF_16LE, Charset.forName("X-UTF-32LE-BOM"))) {
      Path file = write("node.conf", NODE.formatted(""), encoding);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> NodeSettings.read(file))
          .withMessageContaining("encoding");
    }
    write("limits.conf", "# für alle\n" + LIMIT, ISO_8859_1);
    assertThat(limits("include \"limits.conf\"")).contains(KEPT);
  }

  private String limits(String line) throws IOException {
    return NodeSettings.read(write("node.conf", NODE.formatted(line), UTF_8))
        .limitsInWords(2, Security.ACTIVE);
  }

  private Path write(String name, String text, Charset encoding) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, encoding);
  }
}
