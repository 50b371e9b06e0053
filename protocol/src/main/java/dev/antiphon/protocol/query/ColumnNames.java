package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.protocol.query.internal.Checks;
import dev.antiphon.protocol.query.internal.ComputedList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The distinct headers of a long vector. A numbered run such as {@code x1, x2, .. x1000000} takes a
 * few bytes, in memory and in a message. In JSON it is an array of names, or {@code {"prefix": "x",
 * "first": 1, "count": 1000000}}.
 */
public final class ColumnNames {
  private static final int SHORTEST_RUN = 16;
  private static final Pattern NUMBERED = Pattern.compile("(?<![0-9])(?:0|[1-9][0-9]{0,8})\\z");

  private final List<String> names;
  private final @Nullable Run run;

  private ColumnNames(List<String> names, @Nullable Run run) {
    this.names = names;
    this.run = run;
  }

  /** Returns these names, as a numbered run if they are one. */
  public static ColumnNames of(List<String> names) {
    Checks.size("columns", names.size(), 1, Statistic.MAX_DIMENSION);
    Matcher number = NUMBERED.matcher(names.get(0));
    if (names.size() >= SHORTEST_RUN && number.find()) {
      String prefix = names.get(0).substring(0, number.start());
      Run run = new Run(prefix, Integer.parseInt(number.group()), names.size());
      if (run.names().equals(names)) {
        return new ColumnNames(run.names(), run);
      }
    }
    List<String> copy = List.copyOf(names);
    Checks.distinct("column", copy);
    return new ColumnNames(copy, null);
  }

  /** Returns {@code count} names, from {@code prefix + first} upwards. */
  public static ColumnNames numbered(String prefix, int first, int count) {
    Checks.size("columns", count, 1, Statistic.MAX_DIMENSION);
    if (first < 0 || first > 999_999_999 || prefix.matches("(?s).*[0-9]")) {
      throw new IllegalArgumentException(
          "numbered columns need a prefix that ends in no digit, and a first number from 0 to"
              + " 999,999,999");
    }
    Run run = new Run(prefix, first, count);
    return count < SHORTEST_RUN ? of(run.names()) : new ColumnNames(run.names(), run);
  }

  /** Returns the names, in a list that cannot be changed. */
  public List<String> asList() {
    return names;
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  private static ColumnNames fromJson(JsonNode json) {
    JsonNode prefix = json.path("prefix");
    JsonNode first = json.path("first");
    JsonNode count = json.path("count");
    if (json.size() == 3 && prefix.isTextual() && first.isInt() && count.isInt()) {
      return numbered(prefix.textValue(), first.intValue(), count.intValue());
    }
    if (json.isArray() && json.valueStream().allMatch(JsonNode::isTextual)) {
      return of(json.valueStream().map(JsonNode::textValue).toList());
    }
    throw new IllegalArgumentException(
        "expected an array of column names, or an object with prefix, first and count");
  }

  @JsonValue
  private Object json() {
    return run == null ? names : run;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ColumnNames that && json().equals(that.json());
  }

  @Override
  public int hashCode() {
    return json().hashCode();
  }

  @Override
  public String toString() {
    return names.size() < SHORTEST_RUN
        ? String.join(", ", names)
        : names.get(0) + ", ..., " + names.get(names.size() - 1);
  }

  private record Run(String prefix, int first, int count) {
    List<String> names() {
      return new ComputedList<>(count, i -> prefix + (first + i));
    }
  }
}
