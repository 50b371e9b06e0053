package dev.antiphon.protocol.round.internal.wire;

import java.util.List;
import java.util.regex.Pattern;

/** Words from another party, made fit for one line of a log or a message. */
public final class LogText {
  private static final int MAX_LENGTH = 600;
  private static final int MAX_NAMES = 20;
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}\\p{Cs}]");

  private LogText() {}

  public static String line(String text) {
    return line(text, MAX_LENGTH);
  }

  public static String line(String text, int maxLength) {
    String cut = text.length() <= maxLength ? text : text.substring(0, maxLength) + "...";
    return UNPRINTABLE.matcher(cut).replaceAll("?");
  }

  public static String event(String round, String event) {
    return line("round " + round + ": " + event);
  }

  public static String list(List<String> names) {
    String shown = String.join(", ", names.subList(0, Math.min(names.size(), MAX_NAMES)));
    return names.size() <= MAX_NAMES
        ? shown
        : shown + " and " + (names.size() - MAX_NAMES) + " more";
  }
}
