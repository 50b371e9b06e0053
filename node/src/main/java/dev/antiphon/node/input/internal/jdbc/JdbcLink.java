package dev.antiphon.node.input.internal.jdbc;

import dev.antiphon.node.input.internal.cells.FileErrors;
import java.io.Closeable;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A read-only connection that runs one query, and words its failures. No error shows the password,
 * and under a policy none shows what the database says of a value.
 */
public final class JdbcLink implements Closeable {
  private static final int FETCH_ROWS = 250;

  /** PostgreSQL's driver then fetches as many rows as fit its buffer, by the widest so far. */
  private static final int FIRST_POSTGRES_ROWS = 4;

  /** They would log a malformed URL. A logger that nobody holds forgets its level. */
  private static final List<Logger> URL_LOGGERS =
      List.of(
          Logger.getLogger("org.postgresql.Driver"),
          Logger.getLogger("org.postgresql.util.PGPropertyUtil"));

  private static final int SILENCE_MILLIS = 600_000;

  private final URLClassLoader loader;
  private final String url;
  private final String password;
  private final String query;
  private final FileErrors errors;
  private @Nullable Connection connection;

  private JdbcLink(
      URLClassLoader loader, String url, String password, String query, FileErrors errors) {
    this.url = url;
    this.loader = loader;
    this.password = password;
    this.query = query;
    this.errors = errors;
  }

  public static JdbcLink open(
      String url,
      String user,
      String password,
      @Nullable Path drivers,
      String query,
      FileErrors errors)
      throws IOException {
    JdbcLink link =
        new JdbcLink(
            new URLClassLoader(jars(drivers, errors), JdbcLink.class.getClassLoader()),
            url,
            password,
            query,
            errors);
    try {
      link.connect(user);
      return link;
    } catch (RuntimeException e) {
      link.close();
      throw e;
    }
  }

  private static URL[] jars(@Nullable Path folder, FileErrors errors) throws IOException {
    if (folder == null) {
      return new URL[0];
    } else if (!Files.isDirectory(folder)) {
      throw errors.inFile("there is no folder of drivers " + folder);
    }
    List<URL> jars = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path jar : files.filter(file -> file.toString().endsWith(".jar")).sorted().toList()) {
        jars.add(jar.toUri().toURL());
      }
    }
    return jars.toArray(URL[]::new);
  }

  private void connect(String user) {
    URL_LOGGERS.forEach(logger -> logger.setLevel(Level.OFF));
    Properties settings = new Properties();
    if (!user.isEmpty()) {
      settings.setProperty("user", user);
    }
    if (!password.isEmpty()) {
      settings.setProperty("password", password);
    }
    if (isSqlite()) {
      // Read-only, which also keeps a misspelt name from making an empty database.
      settings.setProperty("open_mode", "1");
    } else if (isPostgres()) {
      settings.setProperty("loginTimeout", "30");
      settings.setProperty("maxResultBuffer", Long.toString(Runtime.getRuntime().maxMemory() / 4));
      settings.setProperty("adaptiveFetch", "true");
      settings.setProperty("adaptiveFetchMinimum", "1");
      settings.setProperty("adaptiveFetchMaximum", Integer.toString(FETCH_ROWS));
    }
    try {
      Connection opened = Objects.requireNonNull(driver().connect(url, settings));
      connection = opened;
      // PostgreSQL streams a result, and holds to read-only, only inside a transaction.
      opened.setAutoCommit(false);
      opened.setReadOnly(true);
      limitSilence(opened);
    } catch (SQLException e) {
      throw errors.inFile("cannot connect: " + said(e));
    }
  }

  /** Returns whether the driver can give up on a database that has gone quiet. */
  private static boolean limitSilence(Connection connection) throws SQLException {
    try {
      connection.setNetworkTimeout(Runnable::run, SILENCE_MILLIS);
      return true;
    } catch (SQLFeatureNotSupportedException | AbstractMethodError olderDriver) {
      return false;
    }
  }

  private Driver driver() throws SQLException {
    try {
      for (Driver driver : ServiceLoader.load(Driver.class, loader)) {
        if (driver.acceptsURL(url)) {
          return driver;
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw errors.inFile("a driver cannot be loaded: " + e.getMessage());
    }
    if (isPostgres()) {
      throw errors.inFile("the URL is malformed; write it as jdbc:postgresql://HOST:PORT/NAME");
    }
    throw errors.inFile(
        "no driver takes this URL; check its spelling, or for a database other than PostgreSQL and SQLite give the folder of its driver with "
            + errors.setting("drivers", "DIR"));
  }

  boolean isSqlite() {
    return url.startsWith("jdbc:sqlite:");
  }

  private boolean isPostgres() {
    return url.startsWith("jdbc:postgresql:");
  }

  /** Runs the query. Closing the link closes the result. */
  ResultSet run() throws SQLException {
    Statement statement = Objects.requireNonNull(connection).createStatement();
    statement.setFetchSize(isPostgres() ? FIRST_POSTGRES_ROWS : FETCH_ROWS);
    return statement.executeQuery(query);
  }

  /** Words a failure of the query. Nothing that was read is then kept. */
  IllegalArgumentException failure(SQLException e, boolean started) {
    String state = Objects.requireNonNullElse(e.getSQLState(), "");
    if (String.valueOf(e.getMessage()).contains("maxResultBuffer")) {
      return errors.inFile(
          "the rows are too wide for the heap; leave the long columns out of the query, or raise -Xmx in JAVA_OPTS");
    } else if (state.startsWith("08") || state.startsWith("57P")) {
      return errors.inFile("the connection was lost before the last row, so none is used");
    }
    String lead =
        started ? "the query failed before its last row, so none is used" : "the query failed";
    if (!errors.settings().isPolicy()) {
      return errors.inFile(lead + ": " + said(e));
    }
    return errors.inFile(
        lead
            + switch (state) {
              case "25006" -> ": it may not write, as the transaction is read-only";
              case "42501" -> ": permission is denied; grant the user what the query reads";
              default ->
                  faultOfText()
                      .filter(fault -> Objects.equals(fault.getSQLState(), e.getSQLState()))
                      .map(fault -> ": " + said(fault))
                      .orElse(
                          " (SQLSTATE "
                              + (state.isEmpty() ? "unknown" : state)
                              + ", code "
                              + e.getErrorCode()
                              + "); the database's message may quote a value, so run the query by hand to see it");
            });
  }

  /**
   * Has the query prepared and not run. An error of any class may quote a cell, but this one saw
   * none.
   */
  private Optional<SQLException> faultOfText() {
    Connection open = Objects.requireNonNull(connection);
    try {
      open.rollback();
      try (PreparedStatement statement = open.prepareStatement(query)) {
        // Another driver may run the query to describe it.
        if (isPostgres()) {
          statement.getMetaData();
        }
      }
      return Optional.empty();
    } catch (SQLException e) {
      return Optional.of(e);
    }
  }

  private String said(SQLException e) {
    String message = String.valueOf(e.getMessage()).replace(url, "(the URL)");
    return (password.isEmpty() ? message : message.replace(password, "***"))
        .replaceAll("\\s+", " ");
  }

  @Override
  public void close() throws IOException {
    try (loader;
        Connection open = connection) {
      if (open != null) {
        open.rollback();
      }
    } catch (SQLException lost) {
      // Nothing was written, and a failure to read has been reported already.
    }
  }
}
