package dev.antiphon.common.internal;

import com.fasterxml.jackson.databind.util.StdConverter;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Constants as people write them: in lower case. An instance makes Jackson write them so. */
public final class EnumWords extends StdConverter<Enum<?>, String> {
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** Reads a word in any case, and names {@code what} if it is none of the constants. */
  public static <E extends Enum<E>> E parse(Class<E> type, String what, String word) {
    for (E constant : type.getEnumConstants()) {
      if (constant.name().equalsIgnoreCase(word)) {
        return constant;
      }
    }
    throw new IllegalArgumentException(
        what
            + " must be "
            + Arrays.stream(type.getEnumConstants())
                .map(EnumWords::of)
                .collect(Collectors.joining(" or ")));
  }

  @Override
  public String convert(Enum<?> constant) {
    return of(constant);
  }
}
