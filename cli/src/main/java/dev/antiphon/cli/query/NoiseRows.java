package dev.antiphon.cli.query;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.plan.NoiseDecoder;
import dev.antiphon.protocol.query.Query;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes blocks of every user's noise, measures their cost, and writes them as CSV if asked. */
final class NoiseRows implements Consumer<long[][]> {
  private static final int FLUSH_CHARS = 1 << 16;

  private final NoiseDecoder decoder;
  private final Loss loss;
  private final @Nullable Writer csv;
  private final StringBuilder text = new StringBuilder();
  private long samples;
  private double totalCost;

  NoiseRows(Query query, int users, @Nullable Writer csv) {
    decoder = NoiseDecoder.of(query, users);
    loss = query.loss();
    this.csv = csv;
    for (int user = 1; user <= users; user++) {
      text.append('z').append(user).append(',');
    }
    text.append("sum\n");
  }

  @Override
  public void accept(long[][] z) {
    int count = z[0].length;
    for (int sample = 0; sample < count; sample++) {
      double sum = decoder.sum(z, sample);
      totalCost += loss.of(sum);
      if (csv != null) {
        append(z, sample, sum);
        if (text.length() >= FLUSH_CHARS || sample == count - 1) {
          flush(csv);
        }
      }
    }
    samples += count;
  }

  double measuredCost() {
    return totalCost / samples;
  }

  /** Jackson writes the shortest exact form of a double, and sooner than Java 17 does. */
  private void append(long[][] z, int sample, double sum) {
    for (long[] user : z) {
      if (decoder.hasRealValues()) {
        text.append(NumberOutput.toString(decoder.realValue(user[sample]), true));
      } else {
        text.append(user[sample]);
      }
      text.append(',');
    }
    text.append(NumberOutput.toString(sum, true)).append('\n');
  }

  private void flush(Writer out) {
    try {
      out.append(text);
      text.setLength(0);
    } catch (IOException e) {
      throw new UncheckedIOException(new IOException("--out: " + e.getMessage(), e));
    }
  }
}
