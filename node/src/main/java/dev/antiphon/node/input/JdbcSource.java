package dev.antiphon.node.input;

import dev.antiphon.node.input.internal.cells.FileErrors;
import dev.antiphon.node.input.internal.jdbc.JdbcLink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A database, and its owner's query that gives the rows. It holds where the password is, and never
 * the password. It is immutable: {@code with} methods copy it.
 */
public final class JdbcSource {
  private static final Pattern PASSWORD_IN_URL =
      Pattern.compile("(?i)[?&;:(,](\\w*password|pwd)\\s*=|//[^/?;]*:[^/?;]*@|:thin:[^@/]*/[^@]*@");

  private final String url;
  private final String query;
  private String user = "";
  private Supplier<String> password = () -> "";
  private @Nullable Path drivers;

  private JdbcSource(String url, String query) {
    this.url = url;
    this.query = query;
  }

  /** Refuses a URL that holds a password, since drivers and process lists show it. */
  public static JdbcSource of(String url, String query) {
    if (!url.startsWith("jdbc:")) {
      throw new IllegalArgumentException(
          "a database's URL starts with jdbc:, as in jdbc:postgresql://host/name");
    } else if (PASSWORD_IN_URL.matcher(url).find()) {
      throw new IllegalArgumentException(
          "the URL holds a password; take it out, and give it by password-file or password-env");
    } else if (query.isBlank()) {
      throw new IllegalArgumentException("a database needs a query, such as SELECT * FROM visits");
    }
    return new JdbcSource(url, query);
  }

  /** Sets who logs in. */
  public JdbcSource withUser(String name) {
    return changed(copy -> copy.user = name);
  }

  /** Takes the password from the first line of a file, each time that the rows are read. */
  public JdbcSource withPasswordFile(Path file) {
    return changed(copy -> copy.password = () -> firstLine(file));
  }

  /** Takes the password from a variable of the environment. */
  public JdbcSource withPasswordVariable(String name) {
    // The name is not shown, in case the password itself was given by mistake.
    return changed(
        copy ->
            copy.password =
                () ->
                    Optional.ofNullable(System.getenv(name))
                        .orElseThrow(
                            () ->
                                new IllegalArgumentException(
                                    "the variable that password-env names is not set")));
  }

  /**
   * Also looks for a driver in the jars of a folder. Their code runs with this process's rights.
   */
  public JdbcSource withDrivers(Path folder) {
    return changed(copy -> copy.drivers = folder);
  }

  JdbcLink connect(FileErrors errors) throws IOException {
    return JdbcLink.open(url, user, password.get(), drivers, query, errors);
  }

  private static String firstLine(Path file) {
    try {
      return Files.readString(file).replaceFirst("^\uFEFF", "").lines().findFirst().orElse("");
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "the password-file "
              + file
              + " cannot be read as UTF-8 text; check that it exists, and its permissions");
    }
  }

  private JdbcSource changed(Consumer<JdbcSource> change) {
    JdbcSource copy = new JdbcSource(url, query);
    copy.user = user;
    copy.password = password;
    copy.drivers = drivers;
    change.accept(copy);
    return copy;
  }
}
