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
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A read-only connection that runs one query, and words its failures. No error shows the password,
 * and under a policy none shows what the database says of a value.
 */
public final class JdbcLink implements Closeable {
  private static final int FETCH_ROWS = 10_000;
  private static final int SILENCE_MILLIS = 600_000;

  private final URLClassLoader loader;
  private final String password;
  private final String query;
  private final FileErrors errors;
  private @Nullable Connection connection;

  private JdbcLink(URLClassLoader loader, String password, String query, FileErrors errors) {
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
            password,
            query,
            errors);
    try {
      link.connect(url, user);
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

  private void connect(String url, String user) {
    Properties settings = new Properties();
    if (!user.isEmpty()) {
      settings.setProperty("user", user);
    }
    if (!password.isEmpty()) {
      settings.setProperty("password", password);
    }
    if (url.startsWith("jdbc:sqlite:")) {
      // Read-only, which also keeps a misspelt name from making an empty database.
      settings.setProperty("open_mode", "1");
    } else if (url.startsWith("jdbc:postgresql:")) {
      settings.setProperty("loginTimeout", "30");
    }
    try {
      Connection opened = Objects.requireNonNull(driver(url).connect(url, settings));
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

  private Driver driver(String url) throws SQLException {
    try {
      for (Driver driver : ServiceLoader.load(Driver.class, loader)) {
        if (driver.acceptsURL(url)) {
          return driver;
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw errors.inFile("a driver cannot be loaded: " + e.getMessage());
    }
    throw errors.inFile(
        "no driver takes this URL; check its spelling, or for a database other than PostgreSQL and SQLite give the folder of its driver with "
            + errors.setting("drivers", "DIR"));
  }

  /** Runs the query. Closing the link closes the result. */
  ResultSet run() throws SQLException {
    Statement statement = Objects.requireNonNull(connection).createStatement();
    statement.setFetchSize(FETCH_ROWS);
    return statement.executeQuery(query);
  }

  /** Words a failure of the query. Nothing that was read is then kept. */
  IllegalArgumentException failure(SQLException e, boolean started) {
    String state = Objects.requireNonNullElse(e.getSQLState(), "");
    if (state.startsWith("08") || state.startsWith("57P")) {
      return errors.inFile("the connection was lost before the last row, so none is used");
    }
    // These are about the query's own text. Others, such as a failed cast, may quote a value.
    boolean aboutText =
        state.startsWith("42")
            || state.startsWith("25")
            || String.valueOf(e.getMessage())
                .matches("(?s).*\\((no such (table|column|function)|near \").*");
    return errors.inFile(
        (started ? "the query failed before its last row, so none is used" : "the query failed")
            + (aboutText || !errors.settings().isPolicy()
                ? ": " + said(e)
                : " (SQLSTATE "
                    + (state.isEmpty() ? "unknown" : state)
                    + ", code "
                    + e.getErrorCode()
                    + "); the database's message may quote a value, so run the query by hand to see it"));
  }

  private String said(SQLException e) {
    String message = String.valueOf(e.getMessage());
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
