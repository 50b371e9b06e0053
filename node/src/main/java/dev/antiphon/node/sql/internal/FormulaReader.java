package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Select;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a formula as R writes it, into the pieces of its text that are values of a row. */
final class FormulaReader {
  private static final int MAX_LENGTH = 5000;
  private static final int QUOTED = 30;
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}_][\\p{L}\\p{N}._]*|`[^`]+`|\"[^\"]+\"");
  private static final Pattern NUMBER = Pattern.compile("[0-9][0-9.]*");
  private static final Pattern LOGARITHM = Pattern.compile("(?is)(log|ln)\\s*\\(");

  /**
   * A value, and how it is written.
   *
   * @param start where its SQL starts in the formula
   */
  record Atom(String sql, int start, Model.Form form) {}

  /** Each value once, in the order of the text. Everything else refers to them by their places. */
  final List<Atom> atoms = new ArrayList<>();

  final int response;
  final boolean hazards;
  final List<SortedSet<Integer>> terms;

  /** Each is -1 if there is none. */
  int time = -1;

  int offset = -1;
  boolean intercept = true;

  private final String text;
  private int at;
  private int depth;

  FormulaReader(String formula) {
    text = formula.replaceAll("\\s", " ");
    if (text.length() > MAX_LENGTH) {
      throw error("a formula may have at most 5,000 characters");
    }
    hazards = takeCall("Surv");
    if (hazards) {
      time = variable();
      expect(",", "Surv takes a time and an event, such as Surv(days, died)");
    }
    response = variable();
    if (hazards) {
      expect(")", "Surv takes a time and an event; a condition goes inside I(...)");
    }
    expect("~", "a formula has one response, then ~, and then its terms");
    terms = sum().stream().sorted(Comparator.comparingInt(Set::size)).toList();
    if (!take("") || at < text.length()) {
      throw error("terms are joined by +, -, : or *; arithmetic goes inside I(...)");
    }
  }

  /** Words a place in a text of one line. */
  static String place(String what, String line, int at) {
    String rest = line.substring(Math.min(at, line.length()));
    return "column "
        + (at + 1)
        + " of the "
        + what
        + ", "
        + (rest.isBlank()
            ? "at its end"
            : "at \"" + (rest.length() > QUOTED ? rest.substring(0, QUOTED) + "..." : rest) + "\"");
  }

  /**
   * Returns the place of the first bracket that closes none, or the end of the SQL. It is -1 if a
   * bracket or a quote stays open, or there is a comment.
   */
  static int endOfSql(String sql, int from) {
    int open = 0;
    for (int i = from; i < sql.length(); i++) {
      char letter = sql.charAt(i);
      if (sql.startsWith("--", i) || sql.startsWith("/*", i)) {
        return -1;
      } else if ("'\"`".indexOf(letter) >= 0) {
        i = sql.indexOf(letter, i + 1);
        if (i < 0) {
          return -1;
        }
      } else if (letter == ')' && open == 0) {
        return i;
      }
      open += letter == '(' ? 1 : letter == ')' ? -1 : 0;
    }
    return open == 0 ? sql.length() : -1;
  }

  private Set<SortedSet<Integer>> sum() {
    Set<SortedSet<Integer>> sum = new LinkedHashSet<>();
    boolean adds = !take("-");
    do {
      int start = skipSpaces();
      Optional<String> number = match(NUMBER);
      if (number.isPresent()) {
        if (depth > 0 || !number.get().matches("[01]")) {
          throw error(start, "only 0 and 1 can be terms, and not inside brackets");
        }
        intercept = adds == number.get().equals("1");
      } else if (adds && depth == 0 && takeCall("offset")) {
        offset(start);
      } else if (adds) {
        sum.addAll(product());
      } else {
        sum.removeAll(product());
      }
      adds = take("+");
    } while (adds || take("-"));
    return few(sum);
  }

  private Set<SortedSet<Integer>> product() {
    Set<SortedSet<Integer>> product = interaction();
    while (take("*")) {
      product = crossed(product, interaction());
    }
    return product;
  }

  private Set<SortedSet<Integer>> interaction() {
    Set<SortedSet<Integer>> interaction = power();
    while (take(":")) {
      interaction = joined(interaction, power());
    }
    return interaction;
  }

  private Set<SortedSet<Integer>> power() {
    int start = skipSpaces();
    if (!take("(")) {
      int variable = variable();
      if (variable == response || (hazards && variable == time)) {
        throw error(start, "the response cannot also be a term");
      } else if (take("^")) {
        throw error(start, "^ does not raise a term to a power; write I(x * x)");
      }
      return Set.of(new TreeSet<>(Set.of(variable)));
    } else if (++depth > Select.MAX_DEPTH) {
      throw error("there are too many brackets");
    }
    Set<SortedSet<Integer>> inner = sum();
    depth--;
    expect(")", "a bracket is not closed");
    Set<SortedSet<Integer>> power = inner;
    if (take("^")) {
      int times =
          match(NUMBER)
              .filter(digits -> digits.matches("[1-9]"))
              .map(Integer::parseInt)
              .orElseThrow(
                  () -> error(start, "^ takes the most variables of an interaction, from 1 to 9"));
      for (; times > 1; times--) {
        power = crossed(power, inner);
      }
    }
    return power;
  }

  private Set<SortedSet<Integer>> crossed(
      Set<SortedSet<Integer>> left, Set<SortedSet<Integer>> right) {
    Set<SortedSet<Integer>> all = new LinkedHashSet<>(left);
    all.addAll(right);
    all.addAll(joined(left, right));
    return few(all);
  }

  private Set<SortedSet<Integer>> joined(
      Set<SortedSet<Integer>> left, Set<SortedSet<Integer>> right) {
    Set<SortedSet<Integer>> all = new LinkedHashSet<>();
    for (SortedSet<Integer> one : left) {
      for (SortedSet<Integer> other : right) {
        SortedSet<Integer> both = new TreeSet<>(one);
        both.addAll(other);
        all.add(both);
      }
    }
    return few(all);
  }

  private Set<SortedSet<Integer>> few(Set<SortedSet<Integer>> some) {
    if (some.size() > Model.MAX_TERMS) {
      throw error("a model may have at most " + Model.MAX_TERMS + " terms");
    }
    return some;
  }

  /** The logarithm of an exposure is not taken, so its bounds may start at zero. */
  private void offset(int start) {
    if (hazards || time >= 0 || offset >= 0) {
      throw error(
          start, hazards ? "only a Poisson model takes an offset" : "a model has one offset");
    }
    if (match(LOGARITHM).isPresent()) {
      time = inside(Model.Form.PLAIN);
      expect(")", "write offset(log(x)) or offset(x)");
    } else {
      offset = inside(Model.Form.PLAIN);
    }
  }

  private int variable() {
    int start = skipSpaces();
    if (takeCall("I")) {
      return inside(Model.Form.AS_IS);
    } else if (takeCall("factor") || takeCall("as.factor")) {
      return inside(Model.Form.FACTOR);
    }
    String name =
        match(NAME)
            .orElseThrow(
                () ->
                    error(
                        text.startsWith(".", at)
                            ? "name each term, in place of the dot"
                            : "a column, or I(...), is expected here"));
    if (!take("(")) {
      return atom(column(name), start, Model.Form.PLAIN);
    } else if (List.of("offset", "Surv", "strata", "cluster", "cbind", "poly").contains(name)) {
      throw error(start, name + "(...) cannot stand here");
    }
    // R's log is SQL's LN.
    return atom(
        (name.equals("log") ? "LN " : name) + text.substring(start + name.length(), closing() + 1),
        start,
        Model.Form.PLAIN);
  }

  /** Reads SQL up to a closing bracket. A bare name may have dots in it. */
  private int inside(Model.Form form) {
    int start = skipSpaces();
    String sql = text.substring(start, closing()).strip();
    if (sql.isEmpty()) {
      throw error(start, "a column, or an expression in SQL, is expected here");
    }
    return atom(NAME.matcher(sql).matches() ? column(sql) : sql, start, form);
  }

  private int closing() {
    int end = endOfSql(text, at);
    if (end < 0 || end == text.length()) {
      throw error("a bracket or a quote is not closed, or there is a comment");
    }
    at = end + 1;
    return end;
  }

  private int atom(String sql, int start, Model.Form form) {
    for (int i = 0; i < atoms.size(); i++) {
      String other = atoms.get(i).sql();
      if (atoms.get(i).form() == form
          && (NAME.matcher(sql).matches() ? other.equalsIgnoreCase(sql) : other.equals(sql))) {
        return i;
      }
    }
    atoms.add(new Atom(sql, start, form));
    return atoms.size() - 1;
  }

  private static String column(String name) {
    String bare =
        name.startsWith("`") || name.startsWith("\"") ? name.substring(1, name.length() - 1) : name;
    return '"' + bare.replace("\"", "\"\"") + '"';
  }

  private boolean takeCall(String name) {
    return match(Pattern.compile(Pattern.quote(name) + " *\\(")).isPresent();
  }

  private Optional<String> match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(skipSpaces(), text.length());
    if (!matcher.lookingAt()) {
      return Optional.empty();
    }
    at = matcher.end();
    return Optional.of(matcher.group());
  }

  private boolean take(String sign) {
    boolean there = text.startsWith(sign, skipSpaces());
    at += there ? sign.length() : 0;
    return there;
  }

  private void expect(String sign, String problem) {
    if (!take(sign)) {
      throw error(problem);
    }
  }

  private int skipSpaces() {
    while (text.startsWith(" ", at)) {
      at++;
    }
    return at;
  }

  private IllegalArgumentException error(String problem) {
    return error(at, problem);
  }

  private IllegalArgumentException error(int start, String problem) {
    return new IllegalArgumentException(
        "in the query, " + place("formula", text, start) + ": " + problem);
  }
}
