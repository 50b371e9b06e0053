package dev.antiphon.node.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.node.input.internal.cells.NumberReader;
import dev.antiphon.node.input.internal.cells.NumberReader.Format;
import dev.antiphon.node.input.internal.cells.NumberReader.Reading;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumberReaderTest {
  private final NumberReader reader = new NumberReader();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      12 | 12
      +007 | 7
      -1.5 | -1.5
      1,5 | 1.5
      .5 | 0.5
      5. | 5
      0.125 | 0.125
      0,125 | 0.125
      1234,567 | 1234.567
      1.2345 | 1.2345
      1 234,5 | 1234.5
      1\u00a0234\u202f567,891 | 1234567.891
      1’234.50 | 1234.5
      1,234.567 | 1234.567
      1.234,567 | 1234.567
      1,234,567 | 1234567
      1.234.567 | 1234567
      12,34,567.8 | 1234567.8
      1e+05 | 100000
      1,234E3 | 1234
      1.234e-2 | 0.01234
      −３ | -3
      -123456789012345678901234567890.5 | -123456789012345678901234567890.5
      9223372036854775808 | 9223372036854775808
      1e999999999 | 1e999999999
      1e-999999999 | 1e-999999999
      1e99999999999999999999999 | 1e999999999
      """)
  void aCellThatHasOneReadingNeedsNoSetting(String cell, BigDecimal value) {
    assertThat(reader.read(cell, Format.UNKNOWN)).isIn(Reading.NUMBER, Reading.COMMA_NUMBER);
    assertThat(reader.value()).isEqualByComparingTo(value);
    assertThat(reader.approximate()).isEqualTo(value.doubleValue());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1,234|1234|1.234", "1.234|1.234|1234", "-999.000|-999|-999000"})
  void threeDigitsAfterOneMarkNeedASetting(String cell, BigDecimal point, BigDecimal comma) {
    assertThat(reader.read(cell, Format.UNKNOWN)).isEqualTo(Reading.AMBIGUOUS);
    assertThat(reader.read(cell, Format.POINT)).isEqualTo(Reading.NUMBER);
    assertThat(reader.value()).isEqualByComparingTo(point);
    assertThat(reader.read(cell, Format.COMMA)).isEqualTo(Reading.NUMBER);
    assertThat(reader.value()).isEqualByComparingTo(comma);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1,5|POINT", "0,125|POINT", "1.234.567|POINT", "1.5|COMMA", "1,234.5|COMMA"})
  void aDeclaredMarkIsHeldTo(String cell, Format format) {
    assertThat(reader.read(cell, format)).isEqualTo(Reading.AGAINST_FORMAT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "abc",
        "-",
        "..",
        "e5",
        "1e",
        "1e+",
        "--1",
        "1-",
        "(1)",
        "5%",
        "$5",
        "1 2",
        "12 34",
        "1,23,4",
        "1.2.3",
        "01.02.2024",
        "2024-01-02",
        "1..2",
        "1,234,5",
        "1.234,5.6",
        "1 234.567 8",
        "0 123",
        "Infinity",
        "0x10",
        "1d",
        "1_000",
        "2²",
        "12:30",
        ",5",
        "#DIV/0!"
      })
  void anythingElseIsText(String cell) {
    for (Format format : Format.values()) {
      assertThat(reader.read(cell, format)).isEqualTo(Reading.TEXT);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "  ", "NA", " n/a ", "NaN", "NULL", "#N/A"})
  void markersOfMissingValuesAreGaps(String cell) {
    assertThat(reader.read(cell, Format.UNKNOWN)).isEqualTo(Reading.GAP);
  }

  @Test
  void readsBackWhatTheJdkWritesInManyLocales() {
    Random random = new Random(1);
    for (String tag : List.of("en-US", "de-DE", "fr-FR", "de-CH", "sv-SE")) {
      DecimalFormatSymbols symbols = DecimalFormatSymbols.getInstance(Locale.forLanguageTag(tag));
      DecimalFormat writer = new DecimalFormat("#,##0.############", symbols);
      Format declared = symbols.getDecimalSeparator() == ',' ? Format.COMMA : Format.POINT;
      for (int i = 0; i < 4000; i++) {
        BigDecimal value =
            new BigDecimal(new BigInteger(1 + random.nextInt(80), random), random.nextInt(13));
        value = random.nextBoolean() ? value : value.negate();
        writer.setGroupingUsed(random.nextBoolean());
        String cell = writer.format(value);
        if (reader.read(cell, Format.UNKNOWN) == Reading.AMBIGUOUS) {
          reader.read(cell, declared);
        }
        assertThat(reader.value()).as(cell).isEqualByComparingTo(value);
        assertThat(reader.approximate()).as(cell).isEqualTo(Double.parseDouble(value.toString()));
      }
    }
  }
}
