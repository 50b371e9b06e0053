package dev.antiphon.node.config.internal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigValue;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A value of a HOCON file, read strictly: every complaint names the file, the line and the key. */
public final class HoconValue {
  private static final int MAX_DIGITS = 40;
  private static final int MAX_NAME = 200;
  private static final String PATH = "value";

  /** Puts the place in front of a complaint, in which "it" is the value. */
  @FunctionalInterface
  public interface PlaceFormat {
    String of(ConfigOrigin origin, String key, String complaint);
  }

  /** A complaint that already names its place. */
  private static final class Placed extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    Placed(String message) {
      super(message);
    }
  }

  private final String key;
  private final ConfigValue value;
  private final PlaceFormat format;

  /** Refuses a substitution that the file's reader left unresolved. */
  public HoconValue(String key, ConfigValue value, PlaceFormat format) {
    this.key = key;
    this.value = value;
    this.format = format;
    try {
      value.valueType();
    } catch (ConfigException.NotResolved e) {
      throw problem("this file cannot use substitutions");
    }
  }

  public IllegalArgumentException problem(String complaint) {
    return problem(key, complaint);
  }

  /** Returns a complaint about another key, at this value's line. */
  IllegalArgumentException problem(String otherKey, String complaint) {
    return new Placed(format.of(value.origin(), otherKey, complaint));
  }

  /** Blames this value for what a computation refuses. */
  public <T> T blame(Supplier<T> computation) {
    try {
      return computation.get();
    } catch (Placed e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw problem(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the elements of a list that is not empty, or this value alone. */
  public List<HoconValue> each() {
    if (value instanceof ConfigList list && list.isEmpty()) {
      throw problem("the list is empty");
    }
    return value instanceof ConfigList ? list("a list") : List.of(this);
  }

  List<HoconValue> list(String wanted) {
    List<ConfigValue> elements =
        value instanceof ConfigList list ? list : as(wanted, config -> config.getList(PATH));
    return elements.stream().map(element -> inner(key, element)).toList();
  }

  /** Reads a block, and refuses any key but these. */
  public Section section(List<String> keys) {
    return section(key + ".", keys);
  }

  /** Reads a block whose keys are named with this prefix, which for a whole file is empty. */
  public Section section(String prefix, List<String> keys) {
    if (!(value instanceof ConfigObject object)) {
      throw problem("it must be a block in braces");
    }
    Map<String, HoconValue> entries = new HashMap<>();
    try {
      for (String name : new TreeSet<>(object.keySet())) {
        HoconValue entry = inner(prefix + name, Objects.requireNonNull(object.get(name)));
        if (!keys.contains(name)) {
          throw entry.problem("it is not a setting; here they are " + String.join(", ", keys));
        }
        entries.put(name, entry);
      }
    } catch (ConfigException e) {
      throw problem("it must be written out, with no substitution");
    }
    return new Section(this, prefix, entries);
  }

  /** Returns the value as it was typed. */
  public String text() {
    return as("a single value", config -> config.getString(PATH));
  }

  /** Returns one line of text. Control characters would reach the terminal. */
  public String name() {
    String text = text();
    if (text.isBlank()
        || text.length() > MAX_NAME
        || text.chars().anyMatch(Character::isISOControl)) {
      throw problem("it must be 1 to " + MAX_NAME + " printable characters");
    }
    return text;
  }

  /** Reads a number as it is written: HOCON's own reading would round 0.1 to a double. */
  BigDecimal decimal() {
    return decimal(
        "a number of at most " + MAX_DIGITS + " digits",
        number ->
            number.precision() <= MAX_DIGITS && Math.abs((long) number.scale()) <= MAX_DIGITS);
  }

  /** Reads a number as it is written, and checks the nearest double against a range. */
  public BigDecimal decimal(double least, double most) {
    return decimal(
        "a number from " + plain(least) + " to " + plain(most),
        number -> number.doubleValue() >= least && number.doubleValue() <= most);
  }

  public double number(double least, double most) {
    return decimal(least, most).doubleValue();
  }

  public long whole(long least, long most) {
    return decimal(
            "a whole number from " + least + " to " + most,
            number -> number.longValueExact() >= least && number.longValueExact() <= most)
        .longValue();
  }

  public boolean flag() {
    return as("true or false", config -> config.getBoolean(PATH));
  }

  /** Reads a time. A bare number but 0 is refused, since HOCON would take it for milliseconds. */
  public Duration duration() {
    return as(
        "a time with its unit, like 500ms or 10s",
        config -> {
          String text = config.getString(PATH).strip();
          if (!text.equals("0") && !text.matches(".*\\p{L}")) {
            throw new NumberFormatException();
          }
          return config.getDuration(PATH);
        });
  }

  public <T> T choice(List<T> choices, Function<T, String> naming) {
    String text = name();
    String all = choices.stream().map(naming).collect(Collectors.joining(", "));
    return choices.stream()
        .filter(choice -> naming.apply(choice).equals(text))
        .findFirst()
        .orElseThrow(() -> problem("'" + text + "' is not one of " + all));
  }

  private BigDecimal decimal(String wanted, Predicate<BigDecimal> fits) {
    return as(
        wanted,
        config ->
            Optional.of(config.getString(PATH))
                .filter(text -> text.length() <= MAX_NAME)
                .map(BigDecimal::new)
                .filter(fits)
                .orElseThrow(NumberFormatException::new));
  }

  private <T> T as(String wanted, Function<Config, T> getter) {
    try {
      return getter.apply(value.atKey(PATH));
    } catch (ConfigException | NumberFormatException | ArithmeticException e) {
      throw problem("it must be " + wanted);
    }
  }

  /** Adds each setting under this one by its whole key. A listed block goes by its name. */
  void describeIn(Map<String, String> settings) {
    if (value instanceof ConfigObject object) {
      object.forEach((name, one) -> inner(key + "." + name, one).describeIn(settings));
    } else if (value instanceof ConfigList list
        && list.stream().anyMatch(ConfigObject.class::isInstance)) {
      for (ConfigValue element : list) {
        ConfigObject block = (ConfigObject) element;
        String name = inner(key, Objects.requireNonNull(block.get("name"))).text();
        inner(key + "." + name, block.withoutKey("name")).describeIn(settings);
      }
    } else {
      settings.put(
          key,
          value instanceof ConfigList
              ? list("a list").stream().map(HoconValue::text).toList().toString()
              : text());
    }
  }

  private HoconValue inner(String innerKey, ConfigValue innerValue) {
    return new HoconValue(innerKey, innerValue, format);
  }

  private static String plain(double limit) {
    return BigDecimal.valueOf(limit).stripTrailingZeros().toPlainString();
  }
}
