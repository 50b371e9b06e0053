package dev.antiphon.protocol.round.internal.wire;

import dev.antiphon.protocol.query.Model;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The form of a round's id, which goes into logs, URLs and ledgers as it is. The rounds of a fit
 * have the id of their query, a tilde and a number, which no other round can have.
 */
public final class RoundIds {
  private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

  private RoundIds() {}

  public static boolean isValid(String id) {
    return ID.matcher(id).matches();
  }

  /** Returns the ids that the rounds of a fit may have, in their order. */
  public static List<String> ofFit(String query) {
    return IntStream.rangeClosed(1, Model.MAX_ROUNDS)
        .mapToObj(number -> query + "~" + number)
        .toList();
  }

  public static boolean isOfFit(String round) {
    return round.contains("~") && isValid(queryOf(round)) && ofFit(queryOf(round)).contains(round);
  }

  /** Returns the id that a round's query was asked, approved and charged under. */
  public static String queryOf(String round) {
    return round.split("~", 2)[0];
  }
}
