package dev.antiphon.cli;

import dev.antiphon.protocol.query.Estimate;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/** Numbers as people read them. The forms are the same in every locale. */
public final class Figures {
  private static final MathContext FOUR_DIGITS = new MathContext(4);

  private Figures() {}

  /** Returns a whole number with its thousands marked. */
  public static String whole(long value) {
    return group(BigDecimal.valueOf(value));
  }

  /** Returns four significant digits, or all those before the point, unless that is unwieldy. */
  public static String brief(double value) {
    BigDecimal rounded = new BigDecimal(value).round(FOUR_DIGITS);
    if (value != 0 && (Math.abs(value) < 1e-5 || Math.abs(value) >= 1e10)) {
      return rounded.stripTrailingZeros().toString().replace("E+", "e").replace('E', 'e');
    }
    return Math.abs(value) >= 1000 ? whole(Math.round(value)) : group(rounded.stripTrailingZeros());
  }

  /** Returns a size in decimal units, such as {@code 1.2 MB}. */
  public static String bytes(double count) {
    List<String> units = List.of("bytes", "kB", "MB", "GB", "TB");
    int unit = 0;
    for (; count >= 999.5 && unit < units.size() - 1; unit++) {
      count /= 1000;
    }
    return new BigDecimal(count).round(new MathContext(3)).toPlainString() + " " + units.get(unit);
  }

  /** Returns a duration to a hundredth of a second. */
  public static String seconds(double seconds) {
    return fixed(seconds, 2, RoundingMode.HALF_UP) + " s";
  }

  /** Returns a count and its noun, which is made plural with an s. */
  public static String count(long count, String noun) {
    return whole(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** Returns the decimal places that show three digits of an interval's half-width. */
  static int placesFor(Estimate estimate) {
    double half = (estimate.high() - estimate.low()) / 2;
    return half > 0 ? Math.max(0, 2 - (int) Math.floor(Math.log10(half))) : 2;
  }

  static String fixed(double value, int places, RoundingMode rounding) {
    return group(BigDecimal.valueOf(value).setScale(places, rounding));
  }

  private static String group(BigDecimal value) {
    StringBuilder text = new StringBuilder(value.abs().toPlainString());
    int point = text.indexOf(".");
    for (int at = (point < 0 ? text.length() : point) - 3; at > 0; at -= 3) {
      text.insert(at, ',');
    }
    return (value.signum() < 0 ? "-" : "") + text;
  }
}
