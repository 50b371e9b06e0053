package dev.antiphon.simulator.internal.experiment;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import dev.antiphon.protocol.noise.Epsilon;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A value of an experiment file, which knows its line and key for any complaint about it. */
record ExperimentValue(String file, String key, ConfigValue value) {
  private static final int MAX_NAME = 200;

  ExperimentValue {
    try {
      value.valueType();
    } catch (ConfigException.NotResolved e) {
      // A substitution could read the environment, or double in size on every line.
      throw problem(file, key, value, "an experiment file cannot use substitutions");
    }
  }

  static String word(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  private static BadExperiment problem(String file, String key, ConfigValue value, String why) {
    int line = Math.max(1, value.origin().lineNumber());
    return new BadExperiment(file + ", line " + line + ", key " + key + ": " + why);
  }

  BadExperiment problem(String why) {
    return problem(file, key, value, why);
  }

  /** Blames this entry for what a computation refuses. */
  <T> T blame(Supplier<T> computation) {
    try {
      return computation.get();
    } catch (BadExperiment e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw problem(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the elements of a list, or this entry alone. */
  List<ExperimentValue> each() {
    if (!(value instanceof ConfigList list)) {
      return List.of(this);
    }
    if (list.isEmpty()) {
      throw problem("the list is empty");
    }
    return list.stream().map(element -> new ExperimentValue(file, key, element)).toList();
  }

  SweepBlock section(List<String> keys) {
    if (!(value instanceof ConfigObject object)) {
      throw problem("it must be a block in braces");
    }
    try {
      return new SweepBlock(this, key + ".", object, keys);
    } catch (ConfigException e) {
      throw problem("it must be written out, with no substitution");
    }
  }

  /** Returns the value as it was typed, so a decimal stays exact. */
  String text() {
    try {
      return value.atKey("value").getString("value");
    } catch (ConfigException e) {
      throw problem("it must be a single value");
    }
  }

  /** Returns one line of text. Control characters would reach the terminal. */
  String name() {
    String text = text();
    if (text.isBlank()
        || text.length() > MAX_NAME
        || text.chars().anyMatch(Character::isISOControl)) {
      throw problem("it must be 1 to " + MAX_NAME + " printable characters");
    }
    return text;
  }

  BigDecimal decimal() {
    try {
      return new BigDecimal(name());
    } catch (NumberFormatException e) {
      throw problem("'" + text() + "' is not a number");
    }
  }

  double number(double least, double most) {
    return blame(() -> Limits.within("it", decimal().doubleValue(), least, most));
  }

  long whole(long least, long most) {
    number((double) least, (double) most);
    try {
      return decimal().longValueExact();
    } catch (ArithmeticException e) {
      throw problem("'" + text() + "' is not a whole number of 64 bits");
    }
  }

  double millis(double most) {
    String text = name();
    String advice = "'" + text + "' is not a time with a unit, such as 40ms or 2s";
    if (!text.equals("0") && !Character.isLetter(text.charAt(text.length() - 1))) {
      throw problem(advice);
    }
    try {
      double millis = value.atKey("value").getDuration("value", TimeUnit.NANOSECONDS) / 1e6;
      return blame(() -> Limits.within("in milliseconds it", millis, 0, most));
    } catch (ConfigException e) {
      throw problem(advice);
    }
  }

  Epsilon epsilon() {
    return blame(() -> Epsilon.of(name()));
  }

  boolean flag() {
    return choice(List.of(true, false), String::valueOf);
  }

  <T> T choice(List<T> choices, Function<T, String> naming) {
    String text = name();
    String all = choices.stream().map(naming).collect(Collectors.joining(", "));
    return choices.stream()
        .filter(choice -> naming.apply(choice).equals(text))
        .findFirst()
        .orElseThrow(() -> problem("'" + text + "' is not one of " + all));
  }
}
