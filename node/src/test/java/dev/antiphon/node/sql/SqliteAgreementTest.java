package dev.antiphon.node.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.compile.internal.StatisticCompiler;
import dev.antiphon.protocol.estimate.internal.PartReader;
import dev.antiphon.protocol.estimate.internal.QuantileReader;
import dev.antiphon.protocol.estimate.internal.Readout;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.ResultTable;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.totals.internal.Grid;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded random queries and tables: what the totals say before noise is what SQLite says. */
class SqliteAgreementTest {
  private static final int QUERIES = Integer.getInteger("queries", 400);
  private static final int PERSONS = 20;

  /** {@link PostgresAgreementTest} has the rest of the language. */
  private static final Set<Operator> OWN = EnumSet.range(Operator.COLUMN, Operator.AGGREGATE);

  @Test
  void theTotalsBeforeNoiseGiveSqlitesAnswer() throws SQLException {
    Set<String> seen = new HashSet<>();
    for (int seed = 0; seed < QUERIES; seed++) {
      RandomSql sql = new RandomSql(seed);
      assertThat(differences(sql, row -> row)).as("seed %d: %s", seed, sql.text()).isEmpty();
      Select select = sql.compile();
      Stream.concat(Stream.of(select.where()), select.outputs().stream().map(Select.Output::value))
          .forEach(e -> note(e, seen));
    }
    assertThat(seen).containsAll(OWN.stream().map(Operator::name).toList());
    assertThat(seen)
        .contains(
            "COUNT",
            "COUNT DISTINCT",
            "SUM",
            "AVG",
            "VAR_POP",
            "STDDEV_POP",
            "MEDIAN",
            "PERCENTILE_CONT");
  }

  @ParameterizedTest
  @CsvSource({"x, 0", "w, 0", "b, false", "t, c", "d, 2024-01-01"})
  void aPlantedReadingOfAGapAsAValueIsCaught(String column, String value) throws SQLException {
    UnaryOperator<NamedRow> planted =
        row -> row.byName().containsKey(column) ? row : row.with(column, value);
    int seed = 0;
    while (seed < QUERIES && differences(new RandomSql(seed), planted).isEmpty()) {
      seed++;
    }
    assertThat(seed).isLessThan(QUERIES);
  }

  @Test
  void aQueryComesBackFromItsJsonAndFromItsOwnText() {
    for (int seed = 0; seed < QUERIES / 4; seed++) {
      RandomSql sql = new RandomSql(seed);
      Select select = sql.compile();
      Query query = Query.of(select).epsilon(Epsilon.of(1)).build();
      assertThat(Query.fromJson(query.toJson())).isEqualTo(query);
      List<NamedRow> rows = sql.table(PERSONS);
      assertThat(NamedRow.totals(sql.compile(select.toString()), rows))
          .as("%s", select)
          .isEqualTo(NamedRow.totals(select, rows));
    }
  }

  private static List<String> differences(RandomSql sql, UnaryOperator<NamedRow> fault)
      throws SQLException {
    List<NamedRow> rows = sql.table(PERSONS);
    Select select = sql.compile();
    Readout readout = StatisticCompiler.compile(select).readout();

    double grid =
        readout.parts().stream().mapToDouble(PartReader::sensitivity).reduce(1, Math::max)
            / Grid.POINTS;
    double bin =
        readout.parts().stream()
                .mapToDouble(
                    part ->
                        part instanceof QuantileReader tree
                            ? tree.bounds().width().doubleValue()
                            : 0)
                .reduce(0, Math::max)
            / select.quantileBins();
    Map<List<String>, List<String>> expected = sqlite(sql, rows);
    List<String> differences = new ArrayList<>();
    for (List<ResultTable.Cell> line :
        ExactAnswer.of(select, rows.stream().map(fault).toList()).table()) {
      List<String> key =
          line.stream().limit(sql.keys.size()).map(cell -> key(cell.value())).toList();
      List<String> answers = expected.remove(key);
      for (int i = 0; i < sql.calls.size(); i++) {
        RandomSql.Call call = sql.calls.get(i);
        double ours = line.get(key.size() + i).number();
        String theirs =
            answers != null
                ? answers.get(i)
                : call.term().ours().matches("(COUNT|SUM).*") ? "0" : null;
        if (theirs != null && !agrees(call, ours, theirs, 4 * grid, bin)) {
          differences.add(key + " " + call.term().ours() + ": " + ours + " against " + theirs);
        }
      }
    }
    expected.keySet().forEach(key -> differences.add("no group " + key));
    return differences;
  }

  private static boolean agrees(
      RandomSql.Call call, double ours, String theirs, double rounding, double bin) {
    if (Double.isNaN(call.fraction())) {
      int power = call.term().ours().startsWith("STDDEV") ? 2 : 1;
      return Math.abs(Math.pow(ours, power) - Math.pow(Double.parseDouble(theirs), power))
          <= rounding;
    }
    double[] sorted =
        Stream.of(theirs.split(",")).mapToDouble(Double::parseDouble).sorted().toArray();
    double rank = call.fraction() * (sorted.length - 1);
    return ours >= sorted[(int) rank] - bin - rounding
        && ours <= sorted[(int) Math.ceil(rank)] + bin + rounding;
  }

  private static Map<List<String>, List<String>> sqlite(RandomSql sql, List<NamedRow> rows)
      throws SQLException {
    List<String> outputs =
        Stream.concat(sql.keys.stream(), sql.calls.stream().map(RandomSql.Call::term))
            .map(RandomSql.Term::sqlite)
            .toList();
    String listed =
        sql.keys.stream()
            .map(key -> " AND (" + key.sqlite() + ") <> 'unlisted'")
            .collect(Collectors.joining());
    String query =
        "WITH data(id, x, y, w, t, u, d, b) AS (VALUES %s) SELECT %s FROM %s WHERE (%s)%s%s"
            .formatted(
                rows.stream().map(SqliteAgreementTest::values).collect(Collectors.joining(", ")),
                String.join(", ", outputs),
                sql.from.sqlite(),
                sql.where.sqlite(),
                listed,
                sql.groupBy());
    Map<List<String>, List<String>> groups = new HashMap<>();
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite::memory:");
        PreparedStatement statement = connection.prepareStatement(query);
        ResultSet result = statement.executeQuery()) {
      while (result.next()) {
        List<String> key = new ArrayList<>();
        List<String> answers = new ArrayList<>();
        for (int i = 1; i <= outputs.size(); i++) {
          if (i <= sql.keys.size()) {
            key.add(key(result.getObject(i)));
          } else {
            answers.add(result.getString(i));
          }
        }
        groups.put(key, answers);
      }
    }
    return groups;
  }

  private static String values(NamedRow row) {
    return Stream.of("id", "x", "y", "w", "t", "u", "d", "b")
        .map(
            column -> {
              String cell = row.byName().get(column);
              return cell == null
                  ? "NULL"
                  : switch (column) {
                    case "id", "t", "u" -> "'" + cell + "'";
                    case "d" -> "" + LocalDate.parse(cell).toEpochDay();
                    default -> cell;
                  };
            })
        .collect(Collectors.joining(", ", "(", ")"));
  }

  private static String key(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? "1" : "0";
    }
    return value instanceof Number number ? "" + number.longValue() : value.toString();
  }

  private static void note(Expression e, Set<String> seen) {
    seen.add(e.operator().name());
    seen.add(e.text());
    e.operands().forEach(operand -> note(operand, seen));
  }
}
