package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** Puts the words of a file in place of each argument {@code @FILE}. */
final class FlagFiles {
  private static final int MAX_DEPTH = 10;

  private final String text;
  private int at;

  private FlagFiles(String text) {
    this.text = text;
  }

  /** An argument that names no file stays as it is, and {@code @@} stands for {@code @}. */
  static String[] expand(String[] args) {
    List<String> words = new ArrayList<>();
    expand(List.of(args), words, 0);
    return words.toArray(String[]::new);
  }

  private static void expand(List<String> args, List<String> words, int depth) {
    for (String arg : args) {
      if (arg.startsWith("@@")) {
        words.add(arg.substring(1));
      } else if (arg.length() < 2 || !arg.startsWith("@") || !new File(arg.substring(1)).exists()) {
        words.add(arg);
      } else if (depth == MAX_DEPTH) {
        throw new IllegalArgumentException(
            arg + ": files of flags may be at most " + MAX_DEPTH + " deep; does it name itself?");
      } else {
        expand(new FlagFiles(read(arg)).words(), words, depth + 1);
      }
    }
  }

  private static String read(String arg) {
    byte[] bytes;
    try (InputStream in = new FileInputStream(arg.substring(1))) {
      bytes = in.readAllBytes();
    } catch (IOException e) {
      throw new IllegalArgumentException(arg + " cannot be read: " + e.getMessage(), e);
    }
    if (bytes.length > 1
        && ((bytes[0] == -1 && bytes[1] == -2) || (bytes[0] == -2 && bytes[1] == -1))) {
      return new String(bytes, UTF_16);
    }
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException notUtf8) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  /**
   * A # starts a comment only at the start of a line or as a word of its own, so C# and #1 stay.
   */
  private List<String> words() {
    List<String> words = new ArrayList<>();
    boolean lineStart = true;
    while (at < text.length()) {
      if (endsWord(at)) {
        lineStart |= endsLine(at++);
      } else if (text.charAt(at) == '#' && (lineStart || endsWord(at + 1))) {
        while (!endsLine(at)) {
          at++;
        }
      } else {
        words.add(word());
        lineStart = false;
      }
    }
    return words;
  }

  /** Quotes around a whole word are taken off. Those inside one are a list's, and stay. */
  private String word() {
    int start = at;
    char first = text.charAt(start);
    if (first == '"' || first == '\'') {
      StringBuilder word = new StringBuilder();
      for (at++; !endsLine(at) && text.charAt(at) != first; at++) {
        int escape =
            text.charAt(at) == '\\' && !endsLine(at + 1)
                ? "\\\"'tn".indexOf(text.charAt(at + 1))
                : -1;
        word.append(escape < 0 ? text.charAt(at) : "\\\"'\t\n".charAt(escape));
        at += escape < 0 ? 0 : 1;
      }
      if (!endsLine(at) && endsWord(++at)) {
        return word.toString();
      }
    }
    boolean quoted = false;
    for (at = start; quoted ? !endsLine(at) : !endsWord(at); at++) {
      quoted ^= text.charAt(at) == '"';
    }
    return text.substring(start, at);
  }

  private boolean endsWord(int place) {
    return place >= text.length() || text.charAt(place) <= ' ';
  }

  private boolean endsLine(int place) {
    return place >= text.length() || text.charAt(place) == '\n' || text.charAt(place) == '\r';
  }
}
