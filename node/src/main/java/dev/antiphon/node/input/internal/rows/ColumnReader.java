package dev.antiphon.node.input.internal.rows;

import dev.antiphon.node.input.internal.cells.Cells;
import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.node.input.internal.cells.NumberReader.Format;
import dev.antiphon.node.input.internal.cells.NumberReader.Reading;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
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
  private final Set<String> gapTexts = new HashSet<>();
  private final Set<BigDecimal> gapNumbers = new TreeSet<>();
  private @Nullable String text;
  private boolean coded;
  private long percentLine;
  private long guessedLine;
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
    for (String code : errors.settings().gapCodes(column.name())) {
      TextForms forms = TextForms.of(code);
      gapTexts.add(forms.folded());
      Optional.ofNullable(forms.number()).ifPresent(gapNumbers::add);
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
    if (percentLine == 0 && cells.kind(position) == Cells.Kind.PERCENT) {
      percentLine = cells.line();
    }
    coded = !gapTexts.isEmpty() && isGapCode();
    if (coded) {
      gap = true;
    } else if (column.type() == Column.Type.NUMBER) {
      gap = judge(classify());
    } else if (column.type() != Column.Type.TEXT) {
      gap = !column.type().accepts(written());
      if (gap && classify() != Reading.GAP) {
        throw refusal(
            quoted()
                + (column.type() == Column.Type.DATE
                    ? " is not an ISO date, like 2024-12-31"
                    : " is not a truth value, like true, yes or 1")
                + gapAdvice()
                + range.advice());
      }
    } else {
      gap = cells.isBlank(position);
      if (guessedLine == 0 && cells.isEncodingGuessed(position)) {
        guessedLine = cells.line();
      }
      if (!gap && !cells.isAscii(position) && written().indexOf('\uFFFD') >= 0) {
        throw refusal(
            quoted()
                + " has a character that cannot be decoded; check "
                + errors.setting("encoding", "NAME"));
      }
    }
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

  /** Says what the cell would be as a number. */
  Reading classify() {
    return coded ? Reading.GAP : numbers.read(cells, position, format);
  }

  @Nullable BigDecimal spelled() {
    if (column.type() == Column.Type.NUMBER) {
      return number();
    }
    return NumberReader.hasValue(classify()) ? numbers.value() : null;
  }

  Optional<String> percentNote() {
    return percentLine == 0
        ? Optional.empty()
        : Optional.of(
            errors.note(
                percentLine,
                "column "
                    + FileErrors.printable(column.name())
                    + " is shown as percentages, which are read as fractions: 50% reads as 0.5"));
  }

  Optional<String> encodingNote() {
    return guessedLine == 0
        ? Optional.empty()
        : Optional.of(
            errors.note(
                guessedLine,
                "column "
                    + FileErrors.printable(column.name())
                    + " is not UTF-8, and was read as Windows-1252; name the file's encoding with "
                    + errors.setting("encoding", "NAME")));
  }

  /** A code matches as a listed value does, so in a text column 099 is not 99. */
  private boolean isGapCode() {
    BigDecimal number =
        NumberReader.hasValue(numbers.read(cells, position, format)) ? numbers.value() : null;
    if (number != null && column.type() == Column.Type.NUMBER && gapNumbers.contains(number)) {
      return true;
    }
    TextForms forms = TextForms.of(written(), number);
    return gapTexts.contains(forms.folded())
        || (forms.number() != null && gapNumbers.contains(forms.number()));
  }

  private String gapAdvice() {
    return "; if it marks a gap, "
        + (errors.settings().isPolicy() ? "list it in the column's `na`" : "use --na CODE");
  }

  @Nullable BigDecimal number() {
    return isNumber() ? numbers.value() : null;
  }

  double approximate() {
    return isNumber() ? numbers.approximate() : Double.NaN;
  }

  @Nullable String text() {
    return coded || written().isEmpty() ? null : written();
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
      case TEXT -> throw refusal(quoted() + " is not a number" + gapAdvice() + range.advice());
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
