package dev.antiphon.protocol.query.internal.expression;

import static dev.antiphon.protocol.query.internal.expression.SqlFunction.written;
import static dev.antiphon.protocol.query.internal.expression.SqlFunctions.unary;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.expression.Expression;
import dev.antiphon.protocol.query.expression.Operator;
import dev.antiphon.protocol.query.internal.IsoDates;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalField;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The entries of {@link SqlFunctions} for dates, which count days, and timestamps, which count
 * microseconds.
 */
final class TimeFunctions {
  private static final long MINUTE = 60 * IsoDates.SECOND;
  private static final long HOUR = 60 * MINUTE;
  private static final BigDecimal DAY = BigDecimal.valueOf(IsoDates.DAY);
  private static final Map<String, Integer> MONTHS = Map.of("YEAR", 12, "QUARTER", 3, "MONTH", 1);
  private static final Map<String, Long> LENGTHS =
      Map.of("DAY", IsoDates.DAY, "HOUR", HOUR, "MINUTE", MINUTE, "SECOND", IsoDates.SECOND);
  private static final String DAYS_OR_MONTHS = "-?([0-9]{1,6} MONTH|[0-9]{1,7} DAY)";

  /** What the text of a move says. */
  private record Move(long count, String unit) {
    static Move of(Expression e) {
      int space = e.text().indexOf(' ');
      return new Move(Long.parseLong(e.text().substring(0, space)), e.text().substring(space + 1));
    }

    boolean isMonths() {
      return unit.equals("MONTH");
    }

    long microseconds() {
      return count * length(unit);
    }

    /** It is written in the largest unit that divides it. */
    @Override
    public String toString() {
      long size = Math.abs(count);
      String amount = size + "' " + unit;
      if (isMonths() && size % 12 == 0) {
        amount = size / 12 + "' YEAR";
      } else if (unit.equals("SECOND") && size % 60 == 0) {
        amount = size % 3600 == 0 ? size / 3600 + "' HOUR" : size / 60 + "' MINUTE";
      }
      return (count < 0 ? " - " : " + ") + "INTERVAL '" + amount;
    }
  }

  private TimeFunctions() {}

  static SqlFunction entry(Operator operator) {
    return switch (operator) {
      case YEAR -> field(LocalDate::getYear, CalendarCode::year).rising();
      case QUARTER ->
          within(1, 4, field(day -> day.get(IsoFields.QUARTER_OF_YEAR), CalendarCode::quarter));
      case MONTH -> within(1, 12, field(LocalDate::getMonthValue, CalendarCode::month));
      case DAY -> within(1, 31, field(LocalDate::getDayOfMonth, CalendarCode::dayOfMonth));
      case DOY -> within(1, 366, field(LocalDate::getDayOfYear, CalendarCode::dayOfYear));
      case DOW ->
          within(
              0,
              6,
              field(
                  day -> day.getDayOfWeek().getValue() % 7,
                  (code, day) -> code.rest(code.plus(code.weekday(day), 1), 7)));
      case ISODOW ->
          within(
              1,
              7,
              field(
                  day -> day.getDayOfWeek().getValue(),
                  (code, day) -> code.plus(code.weekday(day), 1)));
      case WEEK ->
          within(
              1,
              53,
              field(day -> ofWeek(day, IsoFields.WEEK_OF_WEEK_BASED_YEAR), CalendarCode::week));
      case ISOYEAR ->
          field(
                  day -> ofWeek(day, IsoFields.WEEK_BASED_YEAR),
                  (code, day) -> code.year(code.thursday(day)))
              .rising();
      case HOUR -> clockField(HOUR, 24);
      case MINUTE -> clockField(MINUTE, 60);
      case SECOND -> clockField(IsoDates.SECOND, 60);
      case EPOCH ->
          unary(extract(Column.Type.TIMESTAMP), (e, time) -> time.movePointLeft(6))
              .rising()
              .onRows((e, x, code) -> code.over(x.get(0), code.whole(IsoDates.SECOND)));
      case TO_DATE ->
          cast(
                  Column.Type.TIMESTAMP,
                  Column.Type.DATE,
                  time -> quotient(time, IsoDates.DAY),
                  (code, time) -> code.code().quotient(time, IsoDates.DAY))
              .whole();
      case TO_TIMESTAMP ->
          cast(
              Column.Type.DATE,
              Column.Type.TIMESTAMP,
              days -> onDay(days, day -> day.toEpochDay() * IsoDates.DAY),
              (code, days) -> code.times(code.valid(code.code().floor(days)), IsoDates.DAY));
      case DATE_ADD -> dateMove();
      case TIMESTAMP_ADD -> timestampMove();
      case DATE_TRUNC -> dateStart();
      case TIMESTAMP_TRUNC -> timestampStart();
      default -> throw new IllegalStateException(operator + " is no function of time");
    };
  }

  private static SqlFunction extract(Column.Type from) {
    return written(e -> "EXTRACT(" + e.operator() + " FROM " + e.operand(0) + ")")
        .gives(Column.Type.NUMBER)
        .takes(from);
  }

  private static SqlFunction field(
      Function<LocalDate, @Nullable Number> field,
      BiFunction<CalendarCode, RowValue, RowValue> onRows) {
    return unary(extract(Column.Type.DATE), (e, days) -> onDay(days, field))
        .whole()
        .onRows((e, x, code) -> onRows.apply(new CalendarCode(code), code.floor(x.get(0))));
  }

  /** The first two days of the year 0 are in a week of the year before. */
  private static @Nullable Number ofWeek(LocalDate day, TemporalField field) {
    return day.get(IsoFields.WEEK_BASED_YEAR) < 0 ? null : day.get(field);
  }

  private static SqlFunction clockField(long length, int count) {
    return within(
            0,
            count - 1,
            unary(
                extract(Column.Type.TIMESTAMP),
                (e, time) -> quotient(rest(time, length * count), length)))
        .whole()
        .onRows(
            (e, x, code) ->
                code.quotient(new CalendarCode(code).rest(x.get(0), length * count), length));
  }

  private static SqlFunction cast(
      Column.Type from,
      Column.Type to,
      Function<BigDecimal, @Nullable BigDecimal> value,
      BiFunction<CalendarCode, RowValue, RowValue> onRows) {
    return SqlFunction.cast(to.name())
        .gives(to)
        .typed((e, types) -> types.cast(e, from, to))
        .onPublicValues(
            (e, x, exactCase) ->
                x[0] instanceof TextValue text
                    ? Values.parse(text.compared(), to)
                    : x[0] instanceof BigDecimal time ? value.apply(time) : null)
        .rising()
        .onRows(
            (e, x, code) ->
                x.get(0).text() == null
                    ? onRows.apply(new CalendarCode(code), x.get(0))
                    : code.texts.time(e, x.get(0), to));
  }

  private static SqlFunction move(Column.Type type, String texts) {
    return written(SqlText.SUM, e -> SqlText.operand(e, 0) + Move.of(e))
        .gives(type)
        .takes(type)
        .checking(
            text ->
                require(
                    text.matches(texts),
                    "an interval is a whole number of units, and at most 10,000 years"));
  }

  private static SqlFunction dateMove() {
    return unary(
            move(Column.Type.DATE, DAYS_OR_MONTHS),
            (e, days) -> {
              Move move = Move.of(e);
              return move.isMonths()
                  ? onDay(days, day -> day.plusMonths(move.count()).toEpochDay())
                  : days.add(BigDecimal.valueOf(move.count()));
            })
        .rising()
        .onRows(
            (e, x, code) -> {
              Move move = Move.of(e);
              CalendarCode calendar = new CalendarCode(code);
              return move.isMonths()
                  ? calendar.plusMonths(code.floor(x.get(0)), move.count())
                  : calendar.plus(x.get(0), move.count());
            });
  }

  /** Months may put two timestamps in the other order, by less than a day. */
  private static SqlFunction timestampMove() {
    return unary(
            move(Column.Type.TIMESTAMP, DAYS_OR_MONTHS + "|-?[0-9]{1,12} SECOND"),
            (e, time) -> moved(time, Move.of(e)))
        .ranging(
            (e, x) ->
                x.apply(0)
                    .map(end -> moved(end, Move.of(e)))
                    .plus(
                        Range.around(
                            BigDecimal.ZERO, Move.of(e).isMonths() ? DAY : BigDecimal.ZERO)))
        .onRows(
            (e, x, code) -> {
              Move move = Move.of(e);
              CalendarCode calendar = new CalendarCode(code);
              if (!move.isMonths()) {
                return calendar.plus(x.get(0), move.microseconds());
              }
              RowValue day =
                  calendar.plusMonths(code.quotient(x.get(0), IsoDates.DAY), move.count());
              return code.plus(
                  calendar.times(day, IsoDates.DAY), calendar.rest(x.get(0), IsoDates.DAY));
            });
  }

  private static @Nullable BigDecimal moved(BigDecimal time, Move move) {
    if (!move.isMonths()) {
      return time.add(BigDecimal.valueOf(move.microseconds()));
    }
    BigDecimal days =
        onDay(quotient(time, IsoDates.DAY), day -> day.plusMonths(move.count()).toEpochDay());
    return days == null ? null : days.multiply(DAY).add(rest(time, IsoDates.DAY));
  }

  private static SqlFunction start(Column.Type type, String units) {
    return written(
            e -> "DATE_TRUNC('" + e.text().toLowerCase(Locale.ROOT) + "', " + e.operand(0) + ")")
        .gives(type)
        .takes(type)
        .checking(
            text ->
                require(
                    text.matches(units),
                    "DATE_TRUNC takes 'year', 'quarter', 'month', 'week', 'day', 'hour', 'minute' or 'second'"))
        .rising()
        .whole();
  }

  private static SqlFunction dateStart() {
    return unary(
            start(Column.Type.DATE, "YEAR|QUARTER|MONTH|WEEK|DAY"),
            (e, days) -> startOf(days, e.text()))
        .reaching(
            (e, key) -> key.compareTo(Objects.requireNonNullElse(startOf(key, e.text()), key)) == 0)
        .onRows(
            (e, x, code) -> {
              CalendarCode calendar = new CalendarCode(code);
              RowValue day = code.floor(x.get(0));
              Integer months = MONTHS.get(e.text());
              if (months != null) {
                return calendar.startOf(day, months);
              }
              return e.text().equals("WEEK")
                  ? code.minus(day, calendar.weekday(day))
                  : calendar.valid(day);
            });
  }

  private static @Nullable BigDecimal startOf(BigDecimal days, String unit) {
    return onDay(
        days,
        day -> {
          Integer months = MONTHS.get(unit);
          if (months != null) {
            return day.withDayOfMonth(1)
                .minusMonths((day.getMonthValue() - 1) % months)
                .toEpochDay();
          }
          return (unit.equals("WEEK") ? day.with(DayOfWeek.MONDAY) : day).toEpochDay();
        });
  }

  private static SqlFunction timestampStart() {
    return unary(
            start(Column.Type.TIMESTAMP, "HOUR|MINUTE|SECOND"),
            (e, time) -> time.subtract(rest(time, length(e.text()))))
        .stepping(e -> BigDecimal.valueOf(length(e.text())))
        .onRows(
            (e, x, code) ->
                code.times(
                    code.quotient(x.get(0), length(e.text())), code.whole(length(e.text()))));
  }

  private static SqlFunction within(int first, int last, SqlFunction function) {
    return function.ranging(
        (e, x) -> new Range(BigDecimal.valueOf(first), BigDecimal.valueOf(last)));
  }

  private static @Nullable BigDecimal onDay(
      BigDecimal days, Function<LocalDate, @Nullable Number> function) {
    LocalDate day = Values.day(days);
    Number result = day == null ? null : function.apply(day);
    return result == null ? null : BigDecimal.valueOf(result.longValue());
  }

  private static BigDecimal quotient(BigDecimal time, long length) {
    return time.divide(BigDecimal.valueOf(length), 0, RoundingMode.FLOOR);
  }

  private static BigDecimal rest(BigDecimal time, long length) {
    return time.subtract(quotient(time, length).multiply(BigDecimal.valueOf(length)));
  }

  private static long length(String unit) {
    return Objects.requireNonNull(LENGTHS.get(unit));
  }

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw new IllegalArgumentException(rule);
    }
  }
}
