package dev.antiphon.protocol.query.internal.pipeline;

import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.internal.part.Part;
import java.nio.LongBuffer;

/** The running totals of all the parts of a pipeline. */
final class Accumulators {
  private final Part.Accumulator[] each;
  private final int dimension;

  Accumulators(Pipeline pipeline) {
    each = pipeline.parts().stream().map(Part::newAccumulator).toArray(Part.Accumulator[]::new);
    dimension = pipeline.dimension();
  }

  void add(int group, Row row) {
    for (Part.Accumulator one : each) {
      one.add(group, row);
    }
  }

  void nextPerson() {
    for (Part.Accumulator one : each) {
      one.nextPerson();
    }
  }

  long[] totals(long rows) {
    LongBuffer totals = LongBuffer.allocate(dimension);
    for (Part.Accumulator one : each) {
      totals.put(one.totals(rows));
    }
    return totals.array();
  }
}
