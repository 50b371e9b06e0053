package dev.antiphon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.antiphon.node.Federation;
import dev.antiphon.node.input.DataFile;
import dev.antiphon.node.input.Dealer;
import dev.antiphon.node.input.FileSettings;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Query;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.opentest4j.TestAbortedException;

/**
 * Runs every example of the README, the manual and the commands' help, in that order and in one
 * folder, so that a page can use what an earlier one set up. The map of the code has the
 * convention.
 */
class DocExamplesTest {
  /** Languages that show a file or a message, and that nothing runs. */
  private static final Set<String> LISTINGS = Set.of("text", "hocon", "sql", "xml");

  @TempDir static Path folder;
  private static ExampleShell shell;

  /** What the last script printed, or null if it failed or was skipped. */
  private String printed;

  @BeforeAll
  static void start() throws IOException {
    shell = new ExampleShell(folder);
  }

  @AfterAll
  static void stop() {
    shell.close();
  }

  @TestFactory
  Stream<DynamicTest> everyExampleRuns() throws IOException {
    List<Example> manual = Example.inManual();
    List<Example> help = Example.inHelp();
    assertThat(manual).extracting(Example::language).contains("java", "json", "sh");
    assertThat(help).isNotEmpty();

    // The help repeats some of the manual's commands, and a folder can be made only once.
    Set<String> run = new HashSet<>();
    manual.stream()
        .filter(example -> example.language().equals("sh") && example.mark().isEmpty())
        .flatMap(example -> Example.lines(example.code()).stream())
        .forEach(line -> run.add(line.replaceAll("^\\./| &$", "")));
    return Stream.concat(manual.stream(), help.stream().filter(example -> run.add(example.code())))
        .map(example -> dynamicTest(example.name(), () -> checkAndLocate(example)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ```sh~antiphon plan --epsilom 1~```                               | --epsilom
          ```sh~antiphon count config/example.csv --where x=1 --epsilon 1~``` | 'x'
          ```sh~antiphon node nowhere &~```                                 | nowhere
          ```sh~mvn verify~```                                              | command not found
          <!-- not run: slow -->~```sh~./antiphon audit --sample 9~```      | --sample
          <!-- not run: -->~```sh~mvn verify~```                            | unrecognised
          <!-- unseen:~cp nothing here~-->                                  | nothing
          ```bash~antiphon --version~```                                    | unrecognised
          Text.~~    antiphon --version                                     | unrecognised
          ```text~$ antiphon plan --epsilon 1~Plan for a mean~```           | Plan for a mean
          ```json~{"statistic": {"type": "total"}, "epsilon": 1}~```        | total
          ```sh~echo {}~```~<!-- output -->~```json~{"id": 1}~```           | reply.id
          ```java~List.of();~```                                            | cannot find symbol
          ```java~assert false : "planted";~```                             | planted
          """)
  void aPlantedFaultFails(String page, String complaint) {
    assertThatThrownBy(
            () -> {
              for (Example example : Example.in("page", page.replace('~', '\n'))) {
                checkAndLocate(example);
              }
            })
        .hasStackTraceContaining(complaint);
  }

  /** Maven reports a dynamic test by its number, so the failure has to name the page and line. */
  private void checkAndLocate(Example example) {
    try {
      check(example);
    } catch (TestAbortedException e) {
      throw e;
    } catch (Exception | AssertionError e) {
      throw new AssertionError(example.name() + ": " + e, e);
    }
  }

  private void check(Example example) throws Exception {
    String language = example.language();
    String mark = example.mark();
    String code = example.code();
    if (mark.matches("(?s)not run: \\S.*")) {
      shell.parse(code);
    } else if (mark.startsWith("append to: ")) {
      shell.append(mark.substring("append to: ".length()), code);
    } else if (mark.equals("output")) {
      assumeTrue(printed != null, "its script did not run");
      if (language.equals("json")) {
        ShownOutput.assertJson(code, printed);
      } else {
        ShownOutput.assertText(code, printed);
      }
    } else if (!mark.isEmpty()) {
      fail("unrecognised comment above a block: " + mark);
    } else if (language.equals("sh")) {
      printed = null;
      printed = shell.run(code);
    } else if (language.equals("text") && code.startsWith("$ ")) {
      String[] commandAndOutput = code.substring(2).split("(?<!\\\\)\n", 2);
      ShownOutput.assertText(commandAndOutput[1], shell.run(commandAndOutput[0]));
    } else if (language.equals("json")) {
      runQuery(code.contains("\"sql\"") ? SqlQuery.fromJson(code).compile() : Query.fromJson(code));
    } else if (language.equals("java")) {
      JavaExample.run(code, Files.createTempDirectory(folder, "java"));
    } else if (!LISTINGS.contains(language)) {
      fail("unrecognised block: fence it as sh, json, java or one of " + LISTINGS);
    }
  }

  /** Runs a round between two users, who each have a 1 in every column that the query reads. */
  private static void runQuery(Query query) throws IOException {
    List<String> names = query.statistic().columns().stream().map(Column::name).toList();
    String row = String.join(",", Collections.nCopies(names.size(), "1"));
    Path rows = Files.write(folder.resolve("rows.csv"), List.of(String.join(",", names), row, row));
    DataFile file = DataFile.of(rows, FileSettings.defaults());
    try (Federation federation = Federation.start(Dealer.deal(file, query.statistic(), 2))) {
      assertThat(federation.run(query).result().rows()).isEqualTo(2);
    }
  }
}
