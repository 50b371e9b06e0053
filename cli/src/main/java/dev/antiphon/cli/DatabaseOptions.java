package dev.antiphon.cli;

import dev.antiphon.node.input.JdbcSource;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that go with a JDBC URL. */
final class DatabaseOptions {
  @Option(
      names = "--query",
      paramLabel = "SQL",
      description = "With a JDBC URL: the database's own query that gives the rows.")
  @Nullable String query;

  @Option(names = "--db-user", paramLabel = "NAME", description = "Who logs in to the database.")
  @Nullable String user;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "A file whose first line is the database's password.")
  @Nullable Path passwordFile;

  @Option(
      names = "--password-env",
      paramLabel = "NAME",
      description = "A variable of the environment that holds it instead.")
  @Nullable String passwordVariable;

  @Option(
      names = "--drivers",
      paramLabel = "DIR",
      description = "A folder of JDBC drivers, beyond PostgreSQL's and SQLite's.")
  @Nullable Path drivers;

  static boolean isUrl(String source) {
    return source.startsWith("jdbc:");
  }

  /** Returns the database that an argument names, or nothing if it names a file. */
  Optional<JdbcSource> source(String url) {
    if (!isUrl(url)) {
      if (query != null
          || user != null
          || passwordFile != null
          || passwordVariable != null
          || drivers != null) {
        throw new IllegalArgumentException(
            "--query, --db-user, --password-file, --password-env and --drivers need a JDBC URL in place of the file");
      }
      return Optional.empty();
    } else if (query == null) {
      throw new IllegalArgumentException(
          "a JDBC URL needs --query, such as 'SELECT * FROM visits'");
    } else if (passwordFile != null && passwordVariable != null) {
      throw new IllegalArgumentException("give --password-file or --password-env, not both");
    }
    JdbcSource source = JdbcSource.of(url, query);
    source = user == null ? source : source.withUser(user);
    source = passwordFile == null ? source : source.withPasswordFile(passwordFile);
    source = passwordVariable == null ? source : source.withPasswordVariable(passwordVariable);
    return Optional.of(drivers == null ? source : source.withDrivers(drivers));
  }
}
