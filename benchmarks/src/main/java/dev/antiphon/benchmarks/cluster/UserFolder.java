package dev.antiphon.benchmarks.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.http.ApiClient;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.net.Proxy;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;

/** One user of a {@link LoopbackFederation}, as its owner sees it. */
public final class UserFolder {
  private static final String OVERRUNS = "antiphon_clock_overruns_total";
  private static final int METRICS_MILLIS = 30_000;

  private final Path folder;
  private final String settings;

  UserFolder(Path folder) throws IOException {
    this.folder = folder;
    settings = Files.readString(folder.resolve("node.conf"));
  }

  /** Writes a CSV file in the folder, with a line for each row's number from 0. */
  public Path write(String name, String header, int rows, IntFunction<String> line)
      throws IOException {
    Path file = folder.resolve(name);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(header + "\n");
      for (int row = 0; row < rows; row++) {
        out.write(line.apply(row) + "\n");
      }
    }
    return file;
  }

  /**
   * Names the file that the node reads when it next starts or reloads.
   *
   * @param policy lines of HOCON that override those of the trial's policy
   */
  public void offer(Path file, String policy) throws IOException {
    Files.writeString(
        folder.resolve("node.conf"),
        "%s\ndata = \"%s\"\npolicy {\n%s\n}\n".formatted(settings, file.getFileName(), policy));
  }

  public ApiClient client() {
    return ApiClient.of(folder);
  }

  /** Says how often the running node has overrun its public clock, or that it has none. */
  public String overruns() throws IOException {
    URLConnection metrics =
        client().address().resolve("/metrics").toURL().openConnection(Proxy.NO_PROXY);
    metrics.setReadTimeout(METRICS_MILLIS);
    try (InputStream in = metrics.getInputStream()) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.startsWith(OVERRUNS))
          .reduce((first, next) -> first + ", " + next)
          .orElse("this release has no clock: there is no " + OVERRUNS);
    }
  }

  public String name() {
    return folder.getFileName().toString();
  }
}
