package dev.antiphon.protocol.round.internal.wire;

import java.util.regex.Pattern;

/** The form of a round's id, which goes into logs, URLs and ledgers as it is. */
public final class RoundIds {
  private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

  private RoundIds() {}

  public static boolean isValid(String id) {
    return ID.matcher(id).matches();
  }
}
