package dev.antiphon.protocol.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LossTest {
  @ParameterizedTest
  @CsvSource({"squared, 16", "absolute, 4", "power:1.5, 8", "power:3, 64"})
  void aBuiltInLossIsReadFromItsName(String name, double atMinusFour) {
    assertThat(Loss.parse(name).name()).isEqualTo(name);
    assertThat(Loss.parse(name).of(-4)).isEqualTo(atMinusFour);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "cubed",
        "power:",
        "power:0",
        "power:-1",
        "power:NaN",
        "power:2f",
        "power:1e999"
      })
  void refusesOtherNames(String name) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Loss.parse(name))
        .withMessageContaining("loss must be");
  }
}
