package dev.antiphon.node.input.internal.cells;

import java.util.Map;
import java.util.Optional;

/**
 * A file's settings as its readers see them.
 *
 * @param values the checked value of each setting that was declared
 * @param isPolicy whether they come from a node's policy, whose errors never quote the file
 */
public record DeclaredSettings(Map<String, String> values, boolean isPolicy) {
  public Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  public boolean is(String name, String value) {
    return value.equals(values.get(name));
  }

  /** Returns a setting as the user would write it. */
  String spell(String name, String value) {
    return isPolicy ? "`" + name + " = " + value + "`" : "--" + name + " " + value;
  }
}
