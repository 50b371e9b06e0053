package dev.antiphon.protocol.totals.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class OperationTest {
  @Test
  void theCalendarKnowsEveryDayOfTenThousandYears() {
    int days = (int) (LocalDate.of(10_000, 1, 1).toEpochDay() - Operation.FIRST_DAY);
    Lanes in = new Lanes(1);
    Lanes out = new Lanes(1);
    int wrong = 0;
    for (int i = -1; i <= days; i++) {
      LocalDate day = LocalDate.ofEpochDay(Operation.FIRST_DAY + i);
      in.set(0, day.toEpochDay(), 0, 1);
      Operation.CALENDAR.apply(in, in, in, out, 1);
      double written = day.getYear() * 10_000 + day.getMonthValue() * 100 + day.getDayOfMonth();
      wrong +=
          (i < 0 || i == days ? out.known[0] == 0 : out.known[0] == 1 && out.high[0] == written)
              ? 0
              : 1;
    }
    assertThat(wrong).isZero();
  }

  /** Seeded. A subnormal double would make the next operation a hundred times slower. */
  @Test
  void noChainOfArithmeticGivesASubnormalOrAnInfiniteDouble() {
    List<Lanes> values = new ArrayList<>();
    for (String cell :
        List.of(
            "0",
            "1",
            "-3",
            "0.1",
            "1e-100",
            "7e-101",
            "9.9e99",
            "1e999",
            "-1e-999",
            "1e50",
            "3e-60",
            "1." + "0".repeat(35) + "1")) {
      Pair pair = Pair.of(new BigDecimal(cell));
      Lanes one = new Lanes(1);
      one.set(0, pair.high(), pair.low(), 1);
      values.add(one);
    }
    int cells = values.size();
    Random random = new Random(1);
    Operation[] operations = {
      Operation.ADD, Operation.MULTIPLY, Operation.DIVIDE, Operation.FLOOR, Operation.LIMIT
    };
    for (int i = 0; i < 200_000; i++) {
      Lanes a = values.get(random.nextInt(values.size()));
      Lanes out = new Lanes(1);
      operations[random.nextInt(operations.length)].apply(
          a, values.get(random.nextInt(cells)), a, out, 1);
      if (out.high[0] != 0) {
        values.add(out);
      }
    }
    assertThat(
            values.stream()
                .flatMapToDouble(one -> DoubleStream.of(one.high[0], one.low[0]))
                .filter(x -> x != 0)
                .map(Math::abs)
                .summaryStatistics())
        .satisfies(
            sizes ->
                assertThat(List.of(sizes.getMin(), sizes.getMax()))
                    .allMatch(size -> size >= 0x1p-493 && size <= 1e120));
  }
}
