package dev.antiphon.protocol.query.internal.expression;

import dev.antiphon.protocol.totals.internal.Operation;

/**
 * Writes the instructions of the calendar, on whole days from 1970. Outside the years 0 to 9999
 * they give NULL.
 */
record CalendarCode(RowCode code) {
  RowValue year(RowValue day) {
    return code.quotient(written(day), 10_000);
  }

  RowValue month(RowValue day) {
    return rest(code.quotient(written(day), 100), 100);
  }

  RowValue quarter(RowValue day) {
    return code.quotient(plus(month(day), 2), 3);
  }

  RowValue dayOfMonth(RowValue day) {
    return rest(written(day), 100);
  }

  RowValue dayOfYear(RowValue day) {
    return plus(code.minus(day, startOf(day, 12)), 1);
  }

  /** Returns the days since Monday. */
  RowValue weekday(RowValue day) {
    return rest(plus(valid(day), 3), 7);
  }

  /** An ISO week belongs to the year of its Thursday. */
  RowValue thursday(RowValue day) {
    return plus(code.minus(day, weekday(day)), 3);
  }

  RowValue week(RowValue day) {
    return code.quotient(plus(dayOfYear(thursday(day)), 6), 7);
  }

  /** Returns the first day of a month, a quarter or a year, given its length in months. */
  RowValue startOf(RowValue day, int months) {
    return firstOf(times(code.quotient(monthNumber(day), months), months));
  }

  /** A day that the new month lacks becomes its last. */
  RowValue plusMonths(RowValue day, long months) {
    RowValue month = plus(monthNumber(day), months);
    return plus(
        code.least(code.plus(firstOf(month), dayOfMonth(day)), firstOf(plus(month, 1))), -1);
  }

  RowValue valid(RowValue day) {
    return code.choose(code.isNull(written(day)), code.constant(null), day);
  }

  /** Returns what is left of a whole number, from 0 up. */
  RowValue rest(RowValue whole, long divisor) {
    return code.minus(whole, times(code.quotient(whole, divisor), divisor));
  }

  RowValue plus(RowValue value, long whole) {
    return code.plus(value, code.whole(whole));
  }

  RowValue times(RowValue value, long whole) {
    return code.times(value, code.whole(whole));
  }

  /** Returns a number like 20241231. */
  private RowValue written(RowValue day) {
    return code.apply(Operation.CALENDAR, day);
  }

  /** Counts from January of the year 0. */
  private RowValue monthNumber(RowValue day) {
    return code.plus(times(year(day), 12), plus(month(day), -1));
  }

  /** Counted from March, a leap day ends its year. 1 March of the year 0 is day -719,468. */
  private RowValue firstOf(RowValue monthNumber) {
    RowValue years = code.quotient(plus(monthNumber, -2), 12);
    RowValue months = rest(plus(monthNumber, -2), 12);
    RowValue leapDays =
        code.plus(
            code.minus(code.quotient(years, 4), code.quotient(years, 100)),
            code.quotient(years, 400));
    RowValue inYear = code.quotient(plus(times(months, 153), 2), 5);
    return plus(code.plus(code.plus(times(years, 365), leapDays), inYear), -719_468);
  }
}
