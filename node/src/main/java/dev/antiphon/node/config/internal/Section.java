package dev.antiphon.node.config.internal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import dev.antiphon.common.internal.VersionedJson;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;

/** An object of a HOCON file, read strictly: every error names the file, the line and the key. */
final class Section {
  private static final int FORMAT = 1;
  private static final int MAX_DIGITS = 40;

  private final Config config;
  private final String prefix;
  private final ConfigOrigin origin;

  private Section(ConfigObject object, String prefix, ConfigOrigin origin, List<String> keys) {
    this.config = object.toConfig();
    this.prefix = prefix;
    this.origin = origin;
    for (String key : new TreeSet<>(object.keySet())) {
      if (!keys.contains(key)) {
        throw error(key, "is not a setting; here they are " + String.join(", ", keys));
      }
    }
  }

  /** Reads a file that has a format version and may have these other keys. */
  static Section load(Path file, List<String> keys) {
    try {
      Config config = HoconFile.load(file);
      if (config.hasPath("format")) {
        VersionedJson.requireFormat(config.getInt("format"), FORMAT, "file " + file);
      }
      List<String> all = new ArrayList<>(keys);
      all.add("format");
      return new Section(config.root(), "", config.origin(), all);
    } catch (ConfigException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Returns an inner object, which is empty if the file leaves it out. */
  Section section(String key, List<String> keys) {
    return get(key, "a block in braces", config::getObject)
        .map(object -> new Section(object, prefix + key + ".", object.origin(), keys))
        .orElseGet(
            () -> new Section(ConfigFactory.empty().root(), prefix + key + ".", origin, keys));
  }

  List<Section> sections(String key, List<String> keys) {
    return get(key, "a list of blocks, like [{...}, {...}]", config::getObjectList)
        .orElseThrow(() -> missing(key))
        .stream()
        .map(object -> new Section(object, prefix + key + ".", object.origin(), keys))
        .toList();
  }

  Optional<String> text(String key) {
    return get(key, "text", config::getString);
  }

  Optional<List<String>> texts(String key) {
    return get(key, "a list, like [a, b]", config::getStringList);
  }

  /** Reads text through a parser, whose complaint gains the place. */
  <T> Optional<T> parsed(String key, Function<String, T> parser) {
    return text(key).map(text -> checked(key, () -> parser.apply(text)));
  }

  /** Runs a check of a setting, whose complaint gains the place. */
  <T> T checked(String key, Supplier<T> check) {
    try {
      return check.get();
    } catch (IllegalArgumentException e) {
      throw error(key, "is wrong: " + e.getMessage());
    }
  }

  /** Reads a number as it is written: HOCON's own reading would round 0.1 to a double. */
  Optional<BigDecimal> decimal(String key) {
    return get(
        key,
        "a number of at most " + MAX_DIGITS + " digits",
        path -> {
          BigDecimal number = new BigDecimal(config.getString(path));
          if (number.precision() > MAX_DIGITS || Math.abs((long) number.scale()) > MAX_DIGITS) {
            throw new NumberFormatException();
          }
          return number;
        });
  }

  Optional<Integer> whole(String key, int least, int most) {
    return get(
        key,
        "a whole number from " + least + " to " + most,
        path -> {
          int number = Integer.parseInt(config.getString(path));
          if (number < least || number > most) {
            throw new NumberFormatException();
          }
          return number;
        });
  }

  Optional<Boolean> flag(String key) {
    return get(key, "true or false", config::getBoolean);
  }

  /** Reads a time. A bare number is refused, since HOCON would take it for milliseconds. */
  Optional<Duration> duration(String key) {
    return get(
        key,
        "a time with its unit, like 500ms or 10s",
        path -> {
          if (config.getString(path).matches("[-0-9. ]*")) {
            throw new NumberFormatException();
          }
          return config.getDuration(path);
        });
  }

  IllegalArgumentException missing(String key) {
    return error(key, "is missing");
  }

  IllegalArgumentException error(String key, String what) {
    ConfigValue value = config.root().get(key);
    ConfigOrigin at = value == null ? origin : value.origin();
    return new IllegalArgumentException(HoconFile.place(at) + ": " + prefix + key + " " + what);
  }

  private <T> Optional<T> get(String key, String wanted, Function<String, T> getter) {
    if (!config.root().containsKey(key)) {
      return Optional.empty();
    }
    try {
      return Optional.of(getter.apply(ConfigUtil.joinPath(key)));
    } catch (ConfigException | NumberFormatException e) {
      throw error(key, "must be " + wanted);
    }
  }
}
