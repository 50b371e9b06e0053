package dev.antiphon.node.input.internal.cells;

import dev.antiphon.protocol.query.Column;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rewrites a date as ISO has it, from that cell and the settings alone. */
public final class DateReader {
  /** Reads only the forms that need no setting. */
  private static final DateReader PLAIN =
      new DateReader(new DeclaredSettings(Map.of(), Map.of(), false));

  private static final int LONGEST = 64;
  private static final Pattern COMPACT_TIME =
      Pattern.compile("^([0-9]{8})t?([0-9]{2})([0-9]{2})([0-9]{2})");
  private static final Pattern TIME =
      Pattern.compile(
          "(?<day>.+?)(?: at |[ t:_])(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})"
              + "(?::(?<second>[0-9]{2})(?:[.,](?<fraction>[0-9]{1,9}))?)?(?: ?(?<half>[ap])\\.?m\\.?)?"
              + "(?: ?(?<utc>z|utc|gmt))?(?: ?(?<offset>[-+][0-9]{2}(?::?[0-9]{2})?))?");
  private static final Pattern AFTER_MIDNIGHT = Pattern.compile(".{10}[Tt ][0:.,]*[1-9]");
  private static final Pattern DAY = Pattern.compile("[0-9\\p{L}][-0-9\\p{L} ,./]*");
  private static final Pattern FIELD = Pattern.compile("[0-9]+|\\p{L}+");
  private static final Pattern DECIMAL = Pattern.compile("[0-9]+[., ][0-9]+");
  private static final Set<String> FILLERS =
      Stream.concat(
              Stream.of("st", "nd", "rd", "th", "of", "de", "er"),
              Stream.of(DayOfWeek.values())
                  .map(day -> day.name().toLowerCase(Locale.ROOT))
                  .flatMap(name -> Stream.of(name, name.substring(0, 3))))
          .collect(Collectors.toUnmodifiableSet());

  /** Why a cell has no certain date. */
  public enum Doubt {
    NONE,
    NO_DATE,
    NO_SUCH_DAY,
    NEEDS_ORDER,
    AGAINST_ORDER,
    NEEDS_CENTURY,
    PARTIAL
  }

  /** A cell as an ISO date, which a time of day may follow. It is empty if there is a doubt. */
  public record Dated(String iso, Doubt doubt) {
    private static Dated not(Doubt doubt) {
      return new Dated("", doubt);
    }
  }

  private final String order;
  private final String partial;
  private final int firstYear;

  public DateReader(DeclaredSettings settings) {
    order = settings.get("dates").orElse("");
    partial = settings.get("partial-dates").orElse("");
    firstYear = settings.get("years-from").map(Integer::parseInt).orElse(0);
  }

  /** Whether text is a whole date, or would be one under some settings. */
  public static boolean looksLikeDate(String text) {
    Doubt doubt = PLAIN.read(text).doubt();
    return (doubt == Doubt.NONE || doubt == Doubt.NEEDS_ORDER)
        && !NumberReader.looksLikeNumber(text);
  }

  /** Whether a time other than midnight follows an ISO date. */
  public static boolean hasTimeOfDay(String iso) {
    return iso.length() > "2024-12-31".length() && AFTER_MIDNIGHT.matcher(iso).lookingAt();
  }

  public Dated read(String cell) {
    if (cell.length() > LONGEST) {
      return Dated.not(Doubt.NO_DATE);
    }
    String text = COMPACT_TIME.matcher(Column.fold(cell)).replaceFirst("$1 $2:$3:$4");
    Matcher time = TIME.matcher(text);
    try {
      if (text.indexOf(':') < 0 || !time.matches()) {
        return day(text);
      }
      Dated day = day(time.group("day"));
      return day.doubt() == Doubt.NONE ? new Dated(day.iso() + "T" + time(time), Doubt.NONE) : day;
    } catch (DateTimeException outOfRange) {
      return Dated.not(Doubt.NO_SUCH_DAY);
    }
  }

  private static String time(Matcher time) {
    int hour = Integer.parseInt(time.group("hour"));
    String half = time.group("half");
    if (half != null && hour <= 12) {
      hour = hour % 12 + (half.equals("p") ? 12 : 0);
    } else if ("a".equals(half)) {
      throw new DateTimeException("no hour of the morning");
    }
    String nanos = Objects.requireNonNullElse(time.group("fraction"), "") + "000000000";
    String offset = time.group("offset");
    return LocalTime.of(
            hour,
            Integer.parseInt(time.group("minute")),
            Integer.parseInt(Objects.requireNonNullElse(time.group("second"), "0")),
            Integer.parseInt(nanos.substring(0, 9)))
        + (offset != null ? ZoneOffset.of(offset).getId() : time.group("utc") != null ? "Z" : "");
  }

  private Dated day(String written) {
    String text = written.replaceAll("[年月日년월일]", "/");
    if (!DAY.matcher(text).matches() || DECIMAL.matcher(text).matches()) {
      return Dated.not(Doubt.NO_DATE);
    }
    List<String> numbers = new ArrayList<>();
    List<String> words = new ArrayList<>();
    for (Matcher field = FIELD.matcher(text); field.find(); ) {
      if (!FILLERS.contains(field.group())) {
        (field.group().charAt(0) <= '9' ? numbers : words).add(field.group());
      }
    }
    if (words.isEmpty()) {
      return numeric(numbers);
    }
    int month = words.size() == 1 && !numbers.isEmpty() ? MonthNames.number(words.get(0)) : 0;
    return month == 0 ? Dated.not(Doubt.NO_DATE) : named(Integer.toString(month), numbers);
  }

  private Dated named(String month, List<String> n) {
    return switch (shape(n)) {
      case "y" -> partial(n.get(0), month);
      case "ny" -> whole(n.get(1), month, n.get(0));
      case "yn" -> whole(n.get(0), month, n.get(1));
      case "nn" -> {
        int year = order.equals("ymd") ? 0 : 1;
        yield order.isEmpty()
            ? Dated.not(Doubt.NEEDS_ORDER)
            : whole(n.get(year), month, n.get(1 - year));
      }
      default -> Dated.not(Doubt.NO_DATE);
    };
  }

  /** 25/12/2031 needs the order too, so that no file is refused only on some days of a month. */
  private Dated numeric(List<String> n) {
    return switch (shape(n)) {
      case "y" -> partial(n.get(0), "");
      case "yn" -> partial(n.get(0), n.get(1));
      case "ny" -> partial(n.get(1), n.get(0));
      case "ynn" -> whole(n.get(0), n.get(1), n.get(2));
      case "nny" -> order.equals("ymd") ? Dated.not(Doubt.AGAINST_ORDER) : ordered(n);
      case "nnn" -> ordered(n);
      case "c" -> {
        String all = n.get(0);
        int cut = order.equals("ymd") ? 4 : 2;
        yield ordered(
            List.of(all.substring(0, cut), all.substring(cut, cut + 2), all.substring(cut + 2)));
      }
      default -> Dated.not(Doubt.NO_DATE);
    };
  }

  /** Gives each number a letter: n for one or two digits, y for four, and c for eight. */
  private static String shape(List<String> numbers) {
    StringBuilder shape = new StringBuilder();
    for (String number : numbers) {
      shape.append(
          switch (number.length()) {
            case 1, 2 -> 'n';
            case 4 -> 'y';
            case 8 -> 'c';
            default -> '?';
          });
    }
    return shape.toString();
  }

  private Dated ordered(List<String> n) {
    if (order.isEmpty()) {
      return Dated.not(Doubt.NEEDS_ORDER);
    }
    try {
      return whole(n.get(order.indexOf('y')), n.get(order.indexOf('m')), n.get(order.indexOf('d')));
    } catch (DateTimeException outOfRange) {
      return Dated.not(Doubt.AGAINST_ORDER);
    }
  }

  private Dated whole(String year, String month, String day) {
    int number = Integer.parseInt(year);
    if (year.length() == 1) {
      return Dated.not(Doubt.NO_DATE);
    } else if (year.length() == 2) {
      if (firstYear == 0) {
        return Dated.not(Doubt.NEEDS_CENTURY);
      }
      number = firstYear + Math.floorMod(number - firstYear, 100);
    }
    return new Dated(
        LocalDate.of(number, Integer.parseInt(month), Integer.parseInt(day)).toString(),
        Doubt.NONE);
  }

  private Dated partial(String year, String month) {
    boolean yearAlone = month.isEmpty();
    YearMonth first = YearMonth.of(Integer.parseInt(year), yearAlone ? 1 : Integer.parseInt(month));
    if (partial.isEmpty()) {
      return Dated.not(Doubt.PARTIAL);
    }
    LocalDate day =
        switch (partial) {
          case "first" -> first.atDay(1);
          case "middle" -> yearAlone ? first.withMonth(7).atDay(1) : first.atDay(15);
          default -> (yearAlone ? first.withMonth(12) : first).atEndOfMonth();
        };
    return new Dated(day.toString(), Doubt.NONE);
  }
}
