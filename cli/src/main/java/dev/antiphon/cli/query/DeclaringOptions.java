package dev.antiphon.cli.query;

import dev.antiphon.node.config.SchemaFile;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.query.Query;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The flags that declare columns, the person and the privacy beside a query's text. They are the
 * same for a file and for a cluster.
 */
public abstract class DeclaringOptions {
  @Option(
      names = "--bounds",
      paramLabel = "COLUMN=LO:HI",
      description =
          "What a column is clamped to where it is aggregated. Give it for each such column, without looking at the data.")
  List<String> bounds = new ArrayList<>();

  @Option(
      names = "--keys",
      paramLabel = "COLUMN=A,B",
      description = "The groups of a column. Rows with another value are left out.")
  List<String> keys = new ArrayList<>();

  @Option(
      names = "--schema",
      paramLabel = "FILE",
      description = "Declares columns, with their types, bounds and keys, as a policy does.")
  @Nullable Path schema;

  @Option(
      names = "--person",
      paramLabel = "COLUMN",
      description =
          "Protect all the rows with one id, and keep row counts secret. Default: one replaced row.")
  @Nullable String person;

  @Option(
      names = "--max-rows",
      paramLabel = "N",
      description =
          "With --person: the most rows of one person that count. A query of one row a person needs none.")
  @Nullable Integer maxRows;

  @Mixin CaseOption letters = new CaseOption();
  @Mixin PrivacyOptions privacy = new PrivacyOptions();

  /** Returns the query that the text and the flags describe. */
  public SqlQuery query(String text) {
    return query(text, "data");
  }

  /** Returns the same, where the table also has this name. */
  SqlQuery query(String text, String table) {
    SqlQuery query =
        read(text, table, MechanismOptions.epsilon("--epsilon", privacy.epsilon))
            .withMechanism(privacy.noise.mechanism(Mechanism.ring()))
            .withDelta(privacy.noise.delta())
            .withLoss(privacy.noise.loss());
    if (schema != null) {
      query = query.withSchema(SchemaFile.read(schema));
    }
    for (Map.Entry<String, List<String>> column :
        byColumn("--bounds", "COLUMN=LO:HI", bounds).entrySet()) {
      String[] ends = column.getValue().get(0).split(":", -1);
      if (ends.length != 2 || column.getValue().size() > 1) {
        throw new IllegalArgumentException(
            "--bounds: give "
                + column.getKey()
                + "=LO:HI once, with a colon and no comma, and repeat the flag for another column");
      }
      SqlQuery before = query;
      query = Flags.blame("--bounds", () -> before.withBounds(column.getKey(), ends[0], ends[1]));
    }
    for (Map.Entry<String, List<String>> column :
        byColumn("--keys", "COLUMN=A,B", keys).entrySet()) {
      SqlQuery before = query;
      List<String> listed = Lists.read("--keys", column.getValue());
      query = Flags.blame("--keys", () -> before.withKeys(column.getKey(), listed));
    }

    return withPerson(letters.exact ? query.withExactCase() : query);
  }

  /** Reads the text alone. */
  abstract SqlQuery read(String text, String table, Epsilon epsilon);

  /** Returns all the text that may name a column. */
  String words(String text) {
    return text;
  }

  /** Returns whether a flag names a column that the query does not read, as a misspelt one does. */
  boolean declaresMoreThan(Query query) {
    List<String> read =
        query.statistic().columns().stream().map(column -> Column.fold(column.name())).toList();
    return Stream.concat(bounds.stream(), keys.stream())
        .anyMatch(flag -> !read.contains(Column.fold(flag.split("=", 2)[0])));
  }

  private SqlQuery withPerson(SqlQuery query) {
    String column = person;
    Integer most =
        maxRows == null && column != null && query.isPerPerson() ? Integer.valueOf(1) : maxRows;
    if (column == null && most == null) {
      return query;
    } else if (column == null || most == null) {
      throw new IllegalArgumentException(
          "--person and --max-rows go together: the noise grows with the most rows that one person may have");
    }
    return Flags.blame("--person and --max-rows", () -> query.withPerson(column, most));
  }

  private static Map<String, List<String>> byColumn(String flag, String form, List<String> values) {
    Map<String, List<String>> columns = new TreeMap<>(Comparator.comparing(Column::fold));
    for (String value : values) {
      int equals = value.indexOf('=');
      if (equals < 1) {
        throw new IllegalArgumentException(flag + ": expected " + form + ", not '" + value + "'");
      }
      columns
          .computeIfAbsent(value.substring(0, equals).strip(), name -> new ArrayList<>())
          .add(value.substring(equals + 1));
    }
    return columns;
  }
}
