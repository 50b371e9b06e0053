package dev.antiphon.node.config.internal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigOrigin;
import dev.antiphon.common.internal.VersionedJson;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A block of a HOCON file, in which every key is a known one. Immutable. */
public final class Section {
  private static final int FORMAT = 1;

  private final HoconValue block;
  private final String prefix;
  private final Map<String, HoconValue> entries;

  Section(HoconValue block, String prefix, Map<String, HoconValue> entries) {
    this.block = block;
    this.prefix = prefix;
    this.entries = entries;
  }

  /** Reads a party's file that has a format version and may have these other keys. */
  static Section load(Path file, List<String> keys) {
    try {
      Config config = HoconFile.load(file);
      if (config.hasPath("format")) {
        VersionedJson.requireFormat(config.getInt("format"), FORMAT, "file " + file);
      }
      List<String> all = new ArrayList<>(keys);
      all.add("format");
      return new HoconValue("the file", config.root(), Section::placed).section("", all);
    } catch (ConfigException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  public Optional<HoconValue> find(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  public HoconValue require(String key) {
    return find(key).orElseThrow(() -> missing(key));
  }

  /** Returns the first of these keys that was given, to blame for a fault that they share. */
  public HoconValue firstOf(String... keys) {
    return Stream.of(keys).flatMap(key -> find(key).stream()).findFirst().orElse(block);
  }

  /** Returns a copy with another value under a key. */
  public Section with(String key, HoconValue value) {
    Map<String, HoconValue> copy = new HashMap<>(entries);
    copy.put(key, value);
    return new Section(block, prefix, copy);
  }

  /** Returns an inner block, which is empty if the file leaves it out. */
  Section section(String key, List<String> keys) {
    return find(key)
        .map(value -> value.section(keys))
        .orElseGet(() -> new Section(block, prefix + key + ".", Map.of()));
  }

  List<Section> sections(String key, List<String> keys) {
    return require(key).list("a list of blocks, like [{...}, {...}]").stream()
        .map(value -> value.section(keys))
        .toList();
  }

  Optional<String> text(String key) {
    return find(key).map(HoconValue::text);
  }

  Optional<List<String>> texts(String key) {
    return find(key)
        .map(value -> value.list("a list, like [a, b]").stream().map(HoconValue::text).toList());
  }

  /** Reads text through a parser, whose complaint gains the place. */
  <T> Optional<T> parsed(String key, Function<String, T> parser) {
    return text(key).map(text -> checked(key, () -> parser.apply(text)));
  }

  /** Runs a check of a setting, given or not, whose complaint gains the place. */
  <T> T checked(String key, Supplier<T> check) {
    try {
      return check.get();
    } catch (IllegalArgumentException e) {
      throw error(key, "is wrong: " + e.getMessage());
    }
  }

  Optional<BigDecimal> decimal(String key) {
    return find(key).map(HoconValue::decimal);
  }

  Optional<Integer> whole(String key, int least, int most) {
    return find(key).map(value -> (int) value.whole(least, most));
  }

  Optional<Boolean> flag(String key) {
    return find(key).map(HoconValue::flag);
  }

  Optional<Duration> duration(String key) {
    return find(key).map(HoconValue::duration);
  }

  IllegalArgumentException missing(String key) {
    return error(key, "is missing");
  }

  IllegalArgumentException error(String key, String what) {
    return firstOf(key).problem(prefix + key, "it " + what);
  }

  private static String placed(ConfigOrigin origin, String key, String complaint) {
    return HoconFile.place(origin)
        + ": "
        + key
        + (complaint.startsWith("it ") ? complaint.substring("it".length()) : ": " + complaint);
  }
}
