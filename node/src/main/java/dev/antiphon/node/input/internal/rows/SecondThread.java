package dev.antiphon.node.input.internal.rows;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Row;
import dev.antiphon.protocol.query.TextForms;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes rows on to a consumer on another thread, in order, so that reading a file and using its
 * rows can each have a core. A file of less than one batch starts no thread.
 */
public final class SecondThread implements Consumer<Row>, AutoCloseable {
  private static final int BATCH_CELLS = 1 << 16;
  private static final int BATCH_CHARS = 1 << 20;

  /** A number cell keeps no text of its own. */
  private record Copy(@Nullable BigDecimal[] numbers, @Nullable String[] texts) implements Row {
    @Override
    public @Nullable BigDecimal number(int column) {
      return numbers[column];
    }

    @Override
    public @Nullable String text(int column) {
      return texts[column] != null ? texts[column] : Objects.toString(numbers[column], null);
    }

    @Override
    public @Nullable BigDecimal spelled(int column) {
      return numbers[column];
    }

    @Override
    public @Nullable TextForms forms(int column) {
      String text = text(column);
      return text == null ? null : TextForms.of(text, numbers[column]);
    }
  }

  private final List<Column> columns;
  private final int writtenColumn;
  private final Consumer<Row> consumer;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "antiphon-dealer"));
  private CompletableFuture<?> underWay = CompletableFuture.completedFuture(null);
  private List<Row> batch = new ArrayList<>();
  private long chars;

  /** The cells of {@code writtenColumn} keep their text even if they are numbers. */
  public SecondThread(List<Column> columns, int writtenColumn, Consumer<Row> consumer) {
    this.columns = columns;
    this.writtenColumn = writtenColumn;
    this.consumer = consumer;
  }

  @Override
  public void accept(Row row) {
    Copy copy = new Copy(new BigDecimal[columns.size()], new String[columns.size()]);
    for (int i = 0; i < columns.size(); i++) {
      copy.numbers()[i] = row.spelled(i);
      String text =
          i == writtenColumn || columns.get(i).type() != Column.Type.NUMBER ? row.text(i) : null;
      copy.texts()[i] = text;
      chars += text == null ? 0 : text.length();
    }
    batch.add(copy);
    if (batch.size() * columns.size() >= BATCH_CELLS || chars >= BATCH_CHARS) {
      await();
      List<Row> full = batch;
      underWay = CompletableFuture.runAsync(() -> full.forEach(consumer), thread);
      batch = new ArrayList<>(full.size());
      chars = 0;
    }
  }

  /** Returns once the consumer has had every row. */
  public void finish() {
    await();
    batch.forEach(consumer);
    batch.clear();
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }

  private void await() {
    try {
      underWay.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error fatal) {
        throw fatal;
      }
      throw e;
    }
  }
}
