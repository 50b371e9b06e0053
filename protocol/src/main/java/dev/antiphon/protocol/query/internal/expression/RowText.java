package dev.antiphon.protocol.query.internal.expression;

import org.jspecify.annotations.Nullable;

/** Text in a program, which sees it only as numbers. */
sealed interface RowText {
  /** Returns the most characters that it is taken to have. */
  int longest();

  /** Returns whether it is text as that was loaded, and so has a digest and words. */
  boolean isWhole();

  /** The place of a stretch in a cell. */
  record Window(RowValue from, RowValue count) {}

  /**
   * A cell, or a stretch of it.
   *
   * @param cased whether its letters are read in their own case, and not in lower case
   * @param capitals whether they are then made capitals
   */
  record Excerpt(int column, boolean cased, boolean capitals, @Nullable Window window, int longest)
      implements RowText {
    @Override
    public boolean isWhole() {
      return window == null && !capitals;
    }
  }

  /** A public text. */
  record Literal(TextValue value) implements RowText {
    @Override
    public int longest() {
      return value.compared().length();
    }

    @Override
    public boolean isWhole() {
      return true;
    }
  }

  /** One of two values, each of which is text or NULL. */
  record Choice(RowValue condition, RowValue yes, RowValue no, int longest, boolean isWhole)
      implements RowText {}
}
