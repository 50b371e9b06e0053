package dev.antiphon.node.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.rows.RowReader;
import dev.antiphon.node.input.internal.rows.SecondThread;
import dev.antiphon.protocol.query.AbsentValues;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.Statistic;
import dev.antiphon.protocol.query.Tally;
import dev.antiphon.protocol.query.UserData;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.crypto.macs.SipHash;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * Deals one file's rows out to users in turn, like cards, to try the protocol on one machine. It
 * deals data only: noise has no dealer. Where people are protected, a keyed hash of the id picks
 * the user, so a person's rows stay together and no row moves another.
 */
public final class Dealer {
  /** The settings to declare for the files that {@link #split} writes. */
  public static final Map<String, String> SPLIT_SETTINGS =
      Map.of(
          "header-line",
          "1",
          "delimiter",
          ",",
          "decimal",
          "point",
          "quotes",
          "multiline",
          "blank-rows",
          "keep",
          "totals",
          "keep");

  private static final Pattern WHOLE_NUMBER = Pattern.compile("[-+]?[0-9]+");

  private static final int ABSENT_SHOWN = 10;

  private Dealer() {}

  /** Streams the file into one running total of the statistic for each user. */
  public static List<UserData> deal(DataFile file, Statistic statistic, int users) {
    return deal(file, statistic, users, warning -> {});
  }

  /**
   * Deals likewise, and tells of what may have been misread or misspelt. A warning may quote cells.
   *
   * @throws IllegalArgumentException also if a listed value cannot occur in the encoding that was
   *     guessed
   */
  public static List<UserData> deal(
      DataFile file, Statistic statistic, int users, Consumer<String> warnings) {
    AbsentValues absent = new AbsentValues(statistic);
    List<Tally> tallies = Stream.generate(statistic::newTally).limit(Math.max(0, users)).toList();
    List<Column> columns = statistic.columns();
    String person = statistic.unit().person();
    Consumer<Row> dealt =
        share(columns, person, tallies.stream().<Consumer<Row>>map(tally -> tally::add).toList())
            .andThen(absent::add);
    Consumer<RowReader> atEnd =
        reader -> {
          reader.warnings().forEach(warnings);
          absent
              .findings()
              .forEach(finding -> warnings.accept(explain(finding, statistic, reader)));
        };
    if (person.isEmpty()) {
      file.scan(columns, dealt, atEnd);
    } else {
      // Finding each row's person takes as long as reading it.
      try (SecondThread second = new SecondThread(columns, placeOf(person, columns), dealt)) {
        file.allowingNoRows()
            .scan(
                columns,
                second,
                reader -> {
                  second.finish();
                  atEnd.accept(reader);
                });
      }
    }
    return tallies.stream().map(UserData::of).toList();
  }

  /**
   * Describes each column that has a name of its own, from its {@linkplain DataFile#types type} and
   * all of its cells. What comes back depends on the data, so it is for a trial's policy and never
   * for a real one.
   */
  public static List<Column> profile(DataFile file) {
    List<String> header = file.header();
    Map<String, Long> uses =
        header.stream().collect(Collectors.groupingBy(Column::fold, Collectors.counting()));
    List<Column> texts =
        header.stream()
            .filter(name -> Objects.equals(uses.get(Column.fold(name)), 1L))
            .map(name -> new Column(name, Column.Type.TEXT, true))
            .toList();
    Map<String, Column.Type> types = file.types();
    List<ColumnProfile> profiles =
        texts.stream()
            .map(column -> new ColumnProfile(column.name(), types.get(Column.fold(column.name()))))
            .toList();
    file.scan(
        texts,
        row -> {
          for (int i = 0; i < profiles.size(); i++) {
            profiles.get(i).add(row, i);
          }
        });
    return profiles.stream().map(ColumnProfile::column).toList();
  }

  /**
   * Writes the given columns to new CSV files in UTF-8 with decimal points, a row to each in turn.
   * On an error, no file is left behind.
   *
   * @return the number of rows, which is at least the number of files
   * @throws IOException if a file exists already or cannot be written
   */
  public static long split(DataFile file, List<Column> columns, List<Path> targets)
      throws IOException {
    return split(file, columns, "", targets);
  }

  /** Splits likewise, but by a person column if one is named. A file may then have no rows. */
  public static long split(DataFile file, List<Column> columns, String person, List<Path> targets)
      throws IOException {
    List<CsvWriter> writers = new ArrayList<>();
    boolean done = false;
    try {
      for (Path target : targets) {
        writers.add(
            CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(QuoteStrategies.EMPTY)
                .build(target, UTF_8, StandardOpenOption.CREATE_NEW)
                .writeRecord(columns.stream().map(Column::name).toList()));
      }
      long rows =
          file.scan(
              columns,
              share(
                  columns,
                  person,
                  writers.stream()
                      .<Consumer<Row>>map(writer -> row -> writer.writeRecord(clean(row, columns)))
                      .toList()));
      if (rows < targets.size() && person.isEmpty()) {
        throw file.errors().inFile("there are fewer rows than the " + targets.size() + " users");
      }
      for (CsvWriter writer : writers) {
        writer.flush();
      }
      done = true;
      return rows;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } finally {
      for (int i = 0; i < writers.size(); i++) {
        if (!done) {
          Files.delete(targets.get(i));
        }
        writers.get(i).close();
      }
    }
  }

  /** Returns a consumer that gives each row to one of the users. */
  private static Consumer<Row> share(
      List<Column> columns, String person, List<Consumer<Row>> users) {
    if (users.isEmpty()) {
      throw new IllegalArgumentException("rows must be dealt to at least one user");
    }
    if (!person.isEmpty()) {
      int id = placeOf(person, columns);
      byte[] key = new byte[16];
      new SecureRandom().nextBytes(key);
      SipHash hash = new SipHash();
      hash.init(new KeyParameter(key));
      return row -> {
        byte[] bytes = Objects.requireNonNullElse(row.folded(id), "").getBytes(UTF_8);
        hash.update(bytes, 0, bytes.length);
        users.get(Math.floorMod(hash.doFinal(), users.size())).accept(row);
      };
    }
    int[] turn = {0};
    return row -> {
      users.get(turn[0]).accept(row);
      turn[0] = (turn[0] + 1) % users.size();
    };
  }

  private static int placeOf(String person, List<Column> columns) {
    return columns.stream()
        .map(column -> Column.fold(column.name()))
        .toList()
        .indexOf(Column.fold(person));
  }

  private static String explain(
      AbsentValues.Finding finding, Statistic statistic, RowReader reader) {
    String encoding = reader.encodingNote(finding.column()).orElse("");
    List<String> values = finding.values();
    for (String value : encoding.isEmpty() ? List.<String>of() : values) {
      if (!Charset.forName("windows-1252").newEncoder().canEncode(value)) {
        throw new IllegalArgumentException(
            encoding + ", since " + FileErrors.printable(value) + " cannot occur in Windows-1252");
      }
    }
    return FileErrors.list(values.subList(0, Math.min(values.size(), ABSENT_SHOWN)))
        + (values.size() > ABSENT_SHOWN ? " and " + (values.size() - ABSENT_SHOWN) + " more" : "")
        + (values.size() == 1 ? " occurs" : " occur")
        + (" nowhere in column "
            + FileErrors.printable(statistic.columns().get(finding.column()).name()))
        + (finding.examples().isEmpty()
            ? ", which has only gaps"
            : ", which has values such as " + FileErrors.list(finding.examples()))
        + (encoding.isEmpty() ? "" : " (" + encoding + ")");
  }

  /** A whole number keeps its spelling, since it may be a code such as 007. */
  private static List<String> clean(Row row, List<Column> columns) {
    List<String> cells = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      String text = Objects.requireNonNullElse(row.text(i), "");
      BigDecimal number = columns.get(i).type() == Column.Type.NUMBER ? row.number(i) : null;
      cells.add(number == null || WHOLE_NUMBER.matcher(text).matches() ? text : number.toString());
    }
    return cells;
  }
}
