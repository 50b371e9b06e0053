package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainNumbersTest {
  @Test
  void theMultiplicationDividesExactly() {
    Random random = new Random(1);
    for (int power = 0; power <= 18; power++) {
      long divisor = BigInteger.TEN.pow(power).longValueExact();
      for (int i = 0; i < 1000; i++) {
        long near =
            (i == 0 ? Long.MAX_VALUE : random.nextLong() >>> (1 + i % 63)) / divisor * divisor;
        for (long size : new long[] {near, Math.max(0, near - 1), Long.MAX_VALUE}) {
          assertThat(PlainNumbers.divide(size, power)).isEqualTo(size / divisor);
        }
      }
    }
  }
}
