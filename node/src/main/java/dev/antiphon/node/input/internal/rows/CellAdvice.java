package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.DateReader;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import java.util.regex.Pattern;

/** Says why a cell does not fit its column, and names the setting that would read it. */
record CellAdvice(String column, FileErrors errors, RowRange range) {
  private static final Pattern CENSORED =
      Pattern.compile(
          "(?i)([<>≤≥]=?|over |under )\\s*-?[0-9.,]+|[0-9.,]+\\s*(\\+|(or|and) [a-z]+)");
  private static final Pattern CODE = Pattern.compile("[A-Za-z]{1,3}[0-9][0-9A-Za-z.]*");

  String noNumber(String cell) {
    String problem = errors.quote(cell) + " is not a number";
    if (DateReader.looksLikeDate(cell)) {
      return problem
          + "; if the column holds dates, declare it "
          + asType(cell.contains(":") ? "timestamp" : "date");
    } else if (CENSORED.matcher(cell).matches()) {
      return problem
          + "; if it stands for one, "
          + (isPolicy()
              ? "list it in the column's `read-as`, like [\"> 89=90\"]"
              : "use " + errors.setting("read-as", cell + "=NUMBER"));
    } else if (CODE.matcher(cell).matches()) {
      return problem
          + "; if the column holds codes, "
          + (isPolicy() ? "declare it " + asType("text") : "use " + errors.setting("codes", column))
          + otherwise();
    }
    return problem + otherwise();
  }

  String noTruth(String cell) {
    return errors.quote(cell) + " is not a truth value, like true, yes or 1" + otherwise();
  }

  String noDate(String cell, DateReader.Doubt doubt) {
    return errors.quote(cell)
        + switch (doubt) {
          case NEEDS_ORDER ->
              " needs the order of its day, month and year; use "
                  + errors.setting("dates", "dmy")
                  + ", "
                  + errors.setting("dates", "mdy")
                  + " or "
                  + errors.setting("dates", "ymd");
          case AGAINST_ORDER ->
              " is not a date under "
                  + errors.setting("dates", errors.settings().get("dates").orElseThrow())
                  + "; check the order"
                  + gap();
          case NEEDS_CENTURY ->
              " has a year of two digits; give the first of the hundred years that they stand for, as in "
                  + errors.setting("years-from", "1950");
          case PARTIAL ->
              " lacks a day or a month; say which day it stands for with "
                  + errors.setting("partial-dates", "first")
                  + ", middle or last"
                  + gap();
          case NO_SUCH_DAY -> " is a day or a time that does not exist" + gap();
          default ->
              " is not a date, like 2024-12-31, 31 Dec 2024 or 2024-12-31 23:59:59"
                  + (NumberReader.looksLikeNumber(cell)
                      ? "; if it counts days or seconds, format the column as dates and save it again"
                          + gap()
                      : otherwise());
        };
  }

  /** Returns how to give the column a type. */
  String asType(String type) {
    return isPolicy()
        ? "with `type = " + type + "`"
        : "in the --schema file of sql: columns = [{ name = \""
            + column
            + "\", type = "
            + type
            + ", gaps = true }]";
  }

  String gap() {
    return "; if it marks a gap, "
        + (isPolicy() ? "list it in the column's `na`" : "use --na CODE");
  }

  private String otherwise() {
    return gap() + range.advice();
  }

  private boolean isPolicy() {
    return errors.settings().isPolicy();
  }
}
