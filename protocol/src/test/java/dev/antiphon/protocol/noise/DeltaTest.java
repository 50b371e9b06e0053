package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import java.math.BigDecimal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeltaTest {
  @Test
  void equalValuesAreEqualHoweverTheyAreWritten() {
    assertThat(Delta.of(" 0.00000100 ")).isEqualTo(Delta.of(1e-6)).hasToString("1e-6");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1e-6", "9.9e-16", "0.0101", "NaN", "", "1e-999999999"})
  void refusesWhatIsNotANumberInRange(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Delta.of(text))
        .withMessageContaining("delta must be a number from 1e-15 to 0.01");
  }

  @Test
  void refusesTooManyDigits() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Delta.of("0.00" + "1".repeat(31)))
        .withMessageContaining("30 significant digits");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Delta.of("0.01" + "0".repeat(1000)))
        .withMessageContaining("200 characters");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e-15", "1e-2", "1.23456789012345678901234567891e-7"})
  void printsAndTravelsWithEveryDigit(String text) throws Exception {
    Delta delta = Delta.of(text);
    ObjectMapper json = new ObjectMapper();
    ObjectMapper cbor = new CBORMapper();
    assertThat(delta).hasToString(text);
    assertThat(new BigDecimal(json.writeValueAsString(delta))).isEqualByComparingTo(text);
    assertThat(json.readValue(text, Delta.class)).isEqualTo(delta);
    assertThat(cbor.readValue(cbor.writeValueAsBytes(delta), Delta.class)).isEqualTo(delta);
  }

  @Test
  void jsonIsCheckedToo() {
    assertThatThrownBy(() -> new ObjectMapper().readValue("0.5", Delta.class))
        .hasRootCauseInstanceOf(IllegalArgumentException.class);
  }
}
