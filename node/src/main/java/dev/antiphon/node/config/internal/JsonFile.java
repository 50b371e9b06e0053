package dev.antiphon.node.config.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.antiphon.common.internal.VersionedJson;
import java.nio.file.Path;
import java.util.function.Function;

/** The versioned JSON of keys, cards and rosters. */
public final class JsonFile {
  private static final int FORMAT = 1;

  private JsonFile() {}

  /** Returns the text of a file, indented for people to read. */
  public static String format(Object value) {
    try {
      return new JsonMapper().readTree(VersionedJson.toJson(value, FORMAT)).toPrettyString() + "\n";
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("Jackson cannot read its own output", e);
    }
  }

  /** Parses and checks a file's text. An error names the file and never quotes it. */
  public static <S, T> T parse(
      Path file, String text, Class<S> shape, String what, Function<S, T> check) {
    try {
      return check.apply(parse(text, shape, what));
    } catch (IllegalArgumentException e) {
      // The parser's own exception may quote a secret, so it is not kept as the cause.
      throw new IllegalArgumentException(file + ": " + e.getMessage());
    }
  }

  /** Parses text that holds no secret. */
  public static <S> S parse(String text, Class<S> shape, String what) {
    return VersionedJson.fromJson(text, FORMAT, shape, what);
  }
}
