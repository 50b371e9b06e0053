package dev.antiphon.cli.query;

import dev.antiphon.protocol.query.Count;
import dev.antiphon.protocol.query.Query;
import dev.antiphon.protocol.query.Statistic;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code count}. */
public final class CountOptions implements QueryOptions {
  @Option(
      names = "--where",
      required = true,
      paramLabel = "COLUMN=VALUE",
      description = "The rows to count. Letter case and spare spaces do not matter, and 1.0 is 1.")
  String where = "";

  @Mixin CaseOption letters = new CaseOption();

  @Mixin MissingOption gaps = new MissingOption();

  @Mixin PrivacyOptions privacy = new PrivacyOptions();

  @Override
  public Query query() {
    return privacy.query(statistic());
  }

  private Statistic statistic() {
    gaps.allowOnlySkip();
    int equals = where.indexOf('=');
    if (equals < 0) {
      throw new IllegalArgumentException("--where: expected COLUMN=VALUE, not '" + where + "'");
    }
    String column = where.substring(0, equals).strip();
    String value = where.substring(equals + 1).strip();
    // A doubled sign would otherwise look for a value that starts with one, and count nothing.
    if (column.matches("(?s).*[!<>]") || value.startsWith("=")) {
      throw new IllegalArgumentException(
          "--where: the only comparison is a single =; for ranges, use histogram --bins");
    }
    return Flags.blame(
        "--where", () -> new Count(unquoted(column), unquoted(value), letters.exact));
  }

  /** Quotes around a word are not part of it, as in CSV and SQL, where two inside stand for one. */
  private static String unquoted(String word) {
    for (String quote : List.of("\"", "'")) {
      if (word.length() > 1 && word.startsWith(quote) && word.endsWith(quote)) {
        return word.substring(1, word.length() - 1).replace(quote + quote, quote);
      }
    }
    return word;
  }
}
