package dev.antiphon.cli.deploy;

import dev.antiphon.node.deploy.FolderApi;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.node.http.ApiClient;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code antiphon demo}. */
@Command(
    name = "demo",
    description = {
      "Run three hospitals on made-up data, and print the addresses of their consoles.",
      "It is one process on this machine. Ctrl-C ends it, and deletes its folders."
    },
    footerHeading = "%nExample:%n",
    footer = "  antiphon demo")
public final class DemoCommand implements Callable<Integer> {
  private static final String ANALYST = "demo";
  private static final Duration TO_JOIN = Duration.ofSeconds(60);

  @Option(names = "--approval", description = "Make one hospital approve each query by hand.")
  boolean approval;

  @Spec @Nullable CommandSpec spec;

  private final List<AutoCloseable> parties = new ArrayList<>();

  @Override
  public Integer call() throws Exception {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.dev.antiphon", "warn");
    ServiceCommand.serve(false, this::start);
    return 0;
  }

  private AutoCloseable start() throws Exception {
    Path root = Files.createTempDirectory("antiphon-demo-");
    AutoCloseable all = () -> stop(root);
    try {
      DemoFolders.create(root, approval);
      String token = addAnalyst(root.resolve(DemoFolders.SERVER));
      Server server = Server.start(root.resolve(DemoFolders.SERVER));
      parties.add(server);
      DemoFolders.HOSPITALS.forEach(name -> parties.add(Node.start(root.resolve(name))));
      long began = System.nanoTime();
      while (!server.status().absent().isEmpty()) {
        if (System.nanoTime() - began > TO_JOIN.toNanos()) {
          throw new IllegalStateException("the hospitals did not reach the server");
        }
        Thread.sleep(20);
      }
      announce(root, token);
      return all;
    } catch (IOException | InterruptedException | RuntimeException e) {
      all.close();
      throw e;
    }
  }

  private static String addAnalyst(Path server) throws IOException {
    try (FolderApi api = FolderApi.ofServer(server)) {
      String body = Replies.body(Map.of("name", ANALYST, "budget", 50));
      return Replies.text(Replies.read(api.call("POST", "/v1/analysts", body)), "token");
    }
  }

  private void announce(Path root, String token) throws IOException {
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    URI server = ApiClient.of(root.resolve(DemoFolders.SERVER)).address();
    out.printf("Three hospitals are running, on made-up admissions.%n%n");
    out.printf("Ask them as an analyst:%n%n  %s/#token=%s%n%n", server, token);
    out.printf("See what each owner sees:%n%n");
    for (String name : DemoFolders.HOSPITALS) {
      Path folder = root.resolve(name);
      String own = Files.readString(folder.resolve("token")).strip();
      out.printf("  %-10s %s/#token=%s%n", name, ApiClient.of(folder).address(), own);
    }
    out.printf("%nOr from another terminal:%n%n  export ANTIPHON_TOKEN=%s%n", token);
    out.printf("  antiphon schema %s%n%n", server);
    out.printf("Ctrl-C ends it, and deletes %s.%n", root);
  }

  private void stop(Path root) throws Exception {
    for (int i = parties.size() - 1; i >= 0; i--) {
      parties.get(i).close();
    }
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
