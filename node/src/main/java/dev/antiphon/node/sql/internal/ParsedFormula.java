package dev.antiphon.node.sql.internal;

import dev.antiphon.protocol.query.Family;
import dev.antiphon.protocol.query.Frame;
import dev.antiphon.protocol.query.Model;
import dev.antiphon.protocol.query.Select;
import dev.antiphon.protocol.query.Survival;
import dev.antiphon.protocol.query.expression.Expression;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A formula and its filter. Its values are read as the columns of one SELECT, a line for each, so
 * that they get their types, bounds and keys exactly as in SQL.
 */
public final class ParsedFormula {
  private final String text;
  private final String where;
  private final FormulaReader read;

  /** Takes "" for no filter, and refuses a formula that is not in the language, with its place. */
  public ParsedFormula(String text, String where) {
    this.text = text.replaceAll("\\R", " ");
    this.where = where.replaceAll("\\R", " ");
    read = new FormulaReader(this.text);
    if (FormulaReader.endOfSql(this.where, 0) != this.where.length()) {
      throw new IllegalArgumentException(
          "in the filter: its brackets or quotes do not match, or it has a comment");
    }
  }

  public boolean hasSurv() {
    return read.hazards;
  }

  public ParsedSql sql() {
    String values =
        read.atoms.stream().map(atom -> "(" + atom.sql() + ")").collect(Collectors.joining(",\n"));
    return ParsedSql.of(
        "SELECT\n" + values + "\nFROM data" + (where.isBlank() ? "" : " WHERE\n(" + where + ")"),
        ParsedSql.TABLE,
        this::place);
  }

  /** Returns the model, from what {@link #sql} was compiled to. */
  public Model model(Select select, Family family, int pieces) {
    List<List<Model.Variable>> terms =
        read.terms.stream()
            .map(
                term ->
                    term.stream()
                        .map(i -> new Model.Variable(value(select, i), read.atoms.get(i).form()))
                        .toList())
            .toList();
    return new Model(
        frame(select),
        family,
        value(select, read.response),
        read.time < 0 ? Expression.ONE : value(select, read.time),
        read.offset < 0 ? Model.NO_OFFSET : value(select, read.offset),
        terms,
        read.intercept,
        pieces);
  }

  /** Returns the curves, likewise. There is one for each combination of the variables' keys. */
  public Survival curves(Select select, List<BigDecimal> times, int intervals) {
    List<Expression> groups =
        read.terms.stream().flatMap(Set::stream).distinct().map(i -> value(select, i)).toList();
    return new Survival(
        frame(select),
        value(select, read.time),
        value(select, read.response),
        groups,
        times,
        intervals);
  }

  private static Frame frame(Select select) {
    return new Frame(select.schema(), select.where(), select.unit(), select.exactCase());
  }

  private static Expression value(Select select, int atom) {
    return select.outputs().get(atom).value();
  }

  /** Each value starts in the second column of its line. */
  private String place(int line, int column) {
    int atom = Math.max(0, line - 2);
    int inside = Math.max(0, column - 2);
    return atom < read.atoms.size() || where.isBlank()
        ? FormulaReader.place(
            "formula", text, read.atoms.get(Math.min(atom, read.atoms.size() - 1)).start() + inside)
        : FormulaReader.place("filter", where, inside);
  }
}
