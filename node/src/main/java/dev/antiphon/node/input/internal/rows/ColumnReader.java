package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.DateReader;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.node.input.internal.cells.NumberReader.Format;
import dev.antiphon.node.input.internal.cells.NumberReader.Reading;
import dev.antiphon.protocol.query.Column;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Reads one wanted column's cell of each row, and refuses a cell that has no certain value. */
final class ColumnReader {
  private final Column column;
  private final Sheet sheet;
  private final RowRange range;
  private final Cells cells;
  private final FileErrors errors;
  private final int position;
  private final Format format;
  private final NumberReader numbers = new NumberReader();
  private final DateReader dates;
  private final CellCodes codes;
  private final CellAdvice advice;
  private final ColumnWarnings warnings;
  private final boolean holdsCodes;
  private @Nullable String text;

  /** What the cell stands for, if it is a declared code. */
  private @Nullable String meaning;

  private boolean gap;
  private long impliedLine;
  private long commaLine;

  ColumnReader(Column column, Sheet sheet, RowRange range) {
    this.column = column;
    this.sheet = sheet;
    this.range = range;
    cells = sheet.cells();
    errors = sheet.errors();
    int[] positions = sheet.header().positions(column.name());
    if (positions.length > 1) {
      throw errors.atCell(
          sheet.header().number(), column.name(), "the header has this name twice; rename one");
    }
    position = positions[0];
    format =
        errors
            .settings()
            .get("decimal")
            .map(mark -> mark.equals("comma") ? Format.COMMA : Format.POINT)
            .orElse(sheet.impliesDecimalPoint() ? Format.IMPLIED_POINT : Format.UNKNOWN);
    dates = new DateReader(errors.settings());
    codes = new CellCodes(column, errors.settings());
    advice = new CellAdvice(column.name(), errors, range);
    warnings = new ColumnWarnings(advice);
    holdsCodes = errors.settings().holdsCodes(column.name());
    if (holdsCodes && column.type() != Column.Type.TEXT) {
      throw errors.inFile(
          "column "
              + FileErrors.printable(column.name())
              + " is declared to hold codes, so it can be read only as text");
    }
  }

  /** Takes this column's cell from the sheet's current row. */
  void advance() {
    text = null;
    if (cells.kind(position) == Cells.Kind.UNCOMPUTED) {
      throw refusal("a formula has no saved value; open the workbook and save it again");
    }
    String fault = sheet.fault(position);
    if (fault != null) {
      throw refusal(fault + range.advice());
    }
    warnings.sawCell(cells, position);
    meaning = codes.isEmpty() ? null : codes.meaning(written(), writtenNumber());
    gap =
        isGapCode()
            || switch (column.type()) {
              case NUMBER -> readNumber();
              case TEXT -> readText();
              case BOOLEAN -> readTruth();
              case DATE, TIMESTAMP -> readDate();
            };
    if (gap && !column.gaps()) {
      throw refusal(
          (cells.isBlank(position) ? "the cell is empty" : quoted() + " marks a missing value")
              + (errors.settings().isPolicy()
                  ? "; fill it in, or let the column have gaps in the policy"
                  : column.type() == Column.Type.NUMBER
                      ? "; use --missing NUMBER to put a number in its place, or --missing skip"
                      : "; fill it in")
              + (range.isFootnote() ? range.endAdvice() : ""));
    }
  }

  // Each of these returns whether the cell is a gap.

  private boolean readNumber() {
    text = meaning == null ? text : meaning;
    return judge(classify());
  }

  private boolean readText() {
    if (cells.isBlank(position)) {
      return true;
    }
    warnings.sawText(cells, position);
    if (!cells.isAscii(position) && written().indexOf(Cells.UNDECODABLE) >= 0) {
      throw refusal(
          quoted()
              + " has a character that cannot be decoded; "
              + (sheet.hasLayout()
                  ? "check " + errors.setting("encoding", "NAME")
                  : "save the column as UTF-8 text"));
    }
    return false;
  }

  private boolean readTruth() {
    boolean fits = column.type().accepts(written());
    if (!fits && classify() != Reading.GAP) {
      throw refusal(advice.noTruth(written()));
    }
    return !fits;
  }

  private boolean readDate() {
    if (!column.type().accepts(written())) {
      if (classify() == Reading.GAP) {
        return true;
      }
      DateReader.Dated date = dates.read(written());
      if (!column.type().accepts(date.iso())) {
        throw refusal(advice.noDate(written(), date.doubt()));
      }
      text = date.iso();
    }
    if (column.type() == Column.Type.DATE) {
      warnings.sawDay(written(), cells.line());
    }
    return false;
  }

  /** Says what the cell would be as a number. */
  Reading classify() {
    if (meaning == null) {
      return numbers.read(cells, position, format);
    }
    return isGapCode() ? Reading.GAP : numbers.read(meaning, Format.POINT);
  }

  /** Returns the cell as an ISO date, or nothing if it is none for certain. */
  String asDate() {
    String iso = Column.Type.TIMESTAMP.accepts(written()) ? written() : dates.read(written()).iso();
    return iso.isEmpty() && Column.Type.DATE.accepts(written()) ? written() : iso;
  }

  @Nullable BigDecimal spelled() {
    if (column.type() == Column.Type.NUMBER) {
      return number();
    }
    return gap || column.type().isTime() ? null : writtenNumber();
  }

  ColumnWarnings warnings() {
    return warnings;
  }

  private @Nullable BigDecimal writtenNumber() {
    // Most text starts with a letter, and no number does.
    boolean word =
        cells.start(position) < cells.end(position)
            && isLetter(cells.chars()[cells.start(position)]);
    return !word && !holdsCodes && NumberReader.hasValue(numbers.read(cells, position, format))
        ? numbers.value()
        : null;
  }

  private static boolean isLetter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }

  private boolean isGapCode() {
    return CellCodes.GAP.equals(meaning);
  }

  @Nullable BigDecimal number() {
    return isNumber() ? numbers.value() : null;
  }

  double approximate() {
    return isNumber() ? numbers.approximate() : Double.NaN;
  }

  @Nullable String text() {
    return isGapCode() || written().isEmpty() ? null : written();
  }

  private String written() {
    if (text == null) {
      text = cells.text(position);
    }
    return text;
  }

  private boolean isNumber() {
    if (column.type() != Column.Type.NUMBER) {
      throw new IllegalStateException("column " + column.name() + " was asked for as text");
    }
    return !gap;
  }

  /** Returns whether the cell is a gap. Other rows may cause a refusal here, but never a value. */
  private boolean judge(Reading reading) {
    switch (reading) {
      case NUMBER, GAP -> {
        return reading == Reading.GAP;
      }
      case IMPLIED_NUMBER -> impliedLine = cells.line();
      case COMMA_NUMBER -> commaLine = cells.line();
      case AMBIGUOUS ->
          throw refusal(
              quoted()
                  + " is ambiguous: it may have a decimal mark or a thousands separator"
                  + eitherMark());
      case AGAINST_FORMAT ->
          throw refusal(
              quoted()
                  + " is not a number under "
                  + errors.setting("decimal", format == Format.COMMA ? "comma" : "point"));
      case TOO_LONG ->
          throw refusal(
              "the cell is too long for a number; the limit is "
                  + NumberReader.MAX_LENGTH
                  + " characters");
      case TEXT -> throw refusal(advice.noNumber(written()));
    }
    if (impliedLine > 0 && commaLine > 0) {
      throw errors.atCell(
          impliedLine,
          column.name(),
          "the point may be a thousands separator, as line "
              + commaLine
              + " is written for a decimal comma"
              + eitherMark());
    }
    return false;
  }

  private String eitherMark() {
    return "; use "
        + errors.setting("decimal", "point")
        + " or "
        + errors.setting("decimal", "comma");
  }

  private String quoted() {
    return errors.quote(written());
  }

  private IllegalArgumentException refusal(String problem) {
    return errors.atCell(cells.line(), column.name(), problem);
  }
}
