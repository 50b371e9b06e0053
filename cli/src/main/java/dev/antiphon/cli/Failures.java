package dev.antiphon.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever stopped a command into one plain message and an exit code. */
final class Failures {
  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;
  private static final int LONGEST_MESSAGE = 4000;

  private Failures() {}

  static int report(Throwable failure, PrintWriter err) {
    String message = explain(failure);
    if (message.length() > LONGEST_MESSAGE) {
      message = message.substring(0, LONGEST_MESSAGE) + " ...";
    }
    err.println("antiphon: " + Terminal.oneLine(FlagHints.added(message)));
    if (System.getenv("ANTIPHON_DEBUG") != null) {
      failure.printStackTrace(err);
    }
    return failure instanceof IllegalArgumentException || failure instanceof ParameterException
        ? BAD_INPUT
        : FAILED;
  }

  private static String explain(Throwable failure) {
    if (failure instanceof ParameterException usage) {
      return usage(usage);
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory: ask for less, or raise -Xmx in JAVA_OPTS";
    }
    if (failure instanceof UncheckedIOException wrapper && wrapper.getCause() != null) {
      return explain(wrapper.getCause());
    }
    boolean expected =
        failure instanceof IllegalArgumentException
            || failure instanceof IllegalStateException
            || failure instanceof IOException
            || failure.getClass().getName().startsWith("dev.antiphon.");
    String message = failure.getMessage();
    if (failure instanceof FileSystemException file && file.getReason() == null) {
      return message
          + (file instanceof AccessDeniedException ? ": permission denied" : ": cannot be used");
    }
    return expected && message != null
        ? message
        : "internal error: " + failure + " (set ANTIPHON_DEBUG=1 for the stack trace)";
  }

  private static String usage(ParameterException e) {
    String message = String.valueOf(e.getMessage());
    // A misspelt flag is the cause, even where picocli first notices that the real one is missing.
    List<String> words =
        e instanceof UnmatchedArgumentException stray
            ? stray.getUnmatched()
            : e.getCommandLine().getUnmatchedArguments();
    if (!words.isEmpty()) {
      UnmatchedArgumentException unmatched =
          new UnmatchedArgumentException(e.getCommandLine(), words);
      String word = words.get(0);
      CommandSpec command = e.getCommandLine().getCommandSpec();
      String kind = command.subcommands().isEmpty() ? "unexpected argument" : "unknown command";
      List<String> near = unmatched.getSuggestions();
      message =
          (unmatched.isUnknownOption() ? "unknown flag" : kind)
              + (" '" + word + "'")
              + (near.isEmpty() ? "" : "; perhaps " + near.get(0));
    }
    message =
        message
            .replaceFirst("^Invalid value for option '(--[^']*)'", "$1")
            .replaceFirst(
                "^Missing required (options?|parameters?|options and parameters):", "missing")
            .replaceFirst("is not an? (int|long)$", "is not a whole number, or is too large");
    return message + " (see " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help)";
  }
}
