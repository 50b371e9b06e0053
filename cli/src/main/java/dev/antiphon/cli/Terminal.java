package dev.antiphon.cli;

import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;

/** What the terminal can show, and what it must never be sent. */
public final class Terminal {
  private Terminal() {}

  /** Returns whether a person is watching the output. */
  @SuppressWarnings("SystemConsoleNull") // isTerminal is asked below, where it exists.
  public static boolean isInteractive() {
    Console console = System.console();
    if (console == null || "dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      // From Java 22 there can be a console with no terminal behind it.
      return Boolean.TRUE.equals(Console.class.getMethod("isTerminal").invoke(console));
    } catch (ReflectiveOperationException before22) {
      return true;
    }
  }

  /** Returns a bar of so many characters: solid if the locale is UTF-8, else of {@code #}. */
  static String bar(int length) {
    return ("UTF-8".equals(System.getProperty("native.encoding")) ? "\u2588" : "#").repeat(length);
  }

  /** Returns someone else's text with every control character, line breaks too, as an escape. */
  public static String oneLine(String text) {
    return escape(text, false);
  }

  /**
   * Returns a writer that lets no control character through but tabs and line ends. The escapes are
   * JSON's, so JSON keeps its meaning.
   */
  static PrintWriter guard(Writer target) {
    Writer guarded =
        new Writer() {
          @Override
          public void write(char[] text, int offset, int length) throws IOException {
            target.write(escape(new String(text, offset, length), true));
          }

          @Override
          public void flush() throws IOException {
            target.flush();
          }

          @Override
          public void close() throws IOException {
            target.close();
          }
        };
    return new PrintWriter(guarded, true);
  }

  private static String escape(String text, boolean keepLayout) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean layout = c == '\n' || c == '\r' || c == '\t';
      boolean reorders = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
      if ((Character.isISOControl(c) || reorders) && !(keepLayout && layout)) {
        safe.append(String.format("\\u%04x", (int) c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }
}
