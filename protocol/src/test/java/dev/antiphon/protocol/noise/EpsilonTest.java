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

class EpsilonTest {
  @Test
  void equalValuesAreEqualHoweverTheyAreWritten() {
    assertThat(Epsilon.of("1e1")).isEqualTo(Epsilon.of(" 10.00 ")).isEqualTo(Epsilon.of(10));
    assertThat(Epsilon.of(0.1).value()).isEqualTo(new BigDecimal("0.1"));
    assertThat(Epsilon.of(1e-4)).hasToString("0.0001");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "-1",
        "0.00009",
        "30.01",
        "NaN",
        "Infinity",
        "",
        "1,5",
        "1e999999999",
        "1e-999999999",
        "1e99999999999"
      })
  void refusesWhatIsNotANumberInRange(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Epsilon.of(text))
        .withMessageContaining("epsilon must be a number from 0.0001 to 30");
  }

  @Test
  void refusesTooManyDigits() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Epsilon.of("1." + "1".repeat(30)))
        .withMessageContaining("30 significant digits");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Epsilon.of("1." + "0".repeat(1_000_000)))
        .withMessageContaining("200 characters");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.0001", "30", "1.23456789012345678901234567891"})
  void travelsAsABareNumberWithEveryDigit(String text) throws Exception {
    Epsilon epsilon = Epsilon.of(text);
    ObjectMapper json = new ObjectMapper();
    ObjectMapper cbor = new CBORMapper();
    assertThat(json.writeValueAsString(epsilon)).isEqualTo(text);
    assertThat(json.readValue(text, Epsilon.class)).isEqualTo(epsilon);
    assertThat(cbor.readValue(cbor.writeValueAsBytes(epsilon), Epsilon.class)).isEqualTo(epsilon);
  }

  @Test
  void jsonIsCheckedToo() {
    assertThatThrownBy(() -> new ObjectMapper().readValue("31", Epsilon.class))
        .hasRootCauseInstanceOf(IllegalArgumentException.class);
  }
}
