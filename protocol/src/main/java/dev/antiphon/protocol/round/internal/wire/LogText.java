package dev.antiphon.protocol.round.internal.wire;

import java.util.List;

/** Words from another party, made fit for one line of a log or a message. */
public final class LogText {
  private static final int MAX_LENGTH = 600;
  private static final int MAX_NAMES = 20;

  private LogText() {}

  public static String line(String text) {
    String cut = text.length() <= MAX_LENGTH ? text : text.substring(0, MAX_LENGTH) + "...";
    return cut.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}\\p{Cs}]", "?");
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
