package dev.antiphon.cli;

import java.io.PrintWriter;
import java.util.function.DoubleConsumer;

/** A bar that shows only on a terminal, once the work has taken a moment, and leaves no trace. */
public final class ProgressBar implements DoubleConsumer, AutoCloseable {
  private static final int WIDTH = 30;
  private static final long DELAY_NANOS = 300_000_000;

  private final PrintWriter err;
  private final String label;
  private final long visibleFrom;
  private boolean open;
  private String shown = "";

  ProgressBar(PrintWriter err, String label, boolean terminal, long delayNanos) {
    this.err = err;
    this.label = label;
    open = terminal;
    visibleFrom = System.nanoTime() + delayNanos;
  }

  /** Starts a bar on standard error. */
  public static ProgressBar start(PrintWriter err, String label) {
    return new ProgressBar(err, label, Terminal.isInteractive(), DELAY_NANOS);
  }

  /** Shows the fraction that is done, from 0 to 1. Any thread may call it. */
  @Override
  public synchronized void accept(double done) {
    if (!open || System.nanoTime() - visibleFrom < 0) {
      return;
    }
    int percent = (int) (100 * Math.max(0, Math.min(1, done)));
    int filled = percent * WIDTH / 100;
    String line =
        label + " [" + Terminal.bar(filled) + " ".repeat(WIDTH - filled) + "] " + percent + "%";
    if (!line.equals(shown)) {
      draw(line + " ".repeat(Math.max(0, shown.length() - line.length())));
    }
  }

  @Override
  public synchronized void close() {
    if (open && !shown.isEmpty()) {
      draw(" ".repeat(shown.length()) + "\r");
    }
    open = false;
  }

  private void draw(String line) {
    shown = line;
    err.print("\r" + line);
    err.flush();
  }
}
