package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Run;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.deploy.Node;
import dev.antiphon.node.deploy.Server;
import dev.antiphon.node.http.Status;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A server and three users that {@code init} made, running in this process over TLS. */
final class TrialParties implements AutoCloseable {
  static final List<String> USERS = List.of("user-1", "user-2", "user-3");

  private final Path root;
  private final Map<String, Node> nodes = new HashMap<>();
  private Server server;

  TrialParties(Path root) {
    this.root = root;
  }

  /** Makes the folders, with these lines added to each policy. */
  static TrialParties init(Path root, String table, String flags, String policy)
      throws IOException {
    Path data = Files.writeString(Files.createDirectories(root).resolve("in.csv"), table);
    Run.of("init %s --data %s --budget 1000" + flags, root, data).text();
    TrialParties parties = new TrialParties(root);
    // A busy machine must not pass for a dropout.
    String timing = "timing { answer = 2m, silence = 2m }";
    parties.append("server", timing);
    for (String user : USERS) {
      parties.append(user, timing + "\npolicy {\n" + policy + "\n}");
    }
    return parties;
  }

  void append(String party, String settings) throws IOException {
    Files.writeString(
        FolderLayout.of(root.resolve(party)).settings(),
        settings + "\n",
        StandardOpenOption.APPEND);
  }

  TrialParties start() {
    startServer();
    USERS.forEach(user -> nodes.put(user, Node.start(root.resolve(user))));
    return this;
  }

  void startServer() {
    server = Server.start(root.resolve("server"));
  }

  Server server() {
    return server;
  }

  List<Status> statuses() {
    return USERS.stream().map(user -> nodes.get(user).status()).toList();
  }

  /** Runs {@code query} with a statistic or a query in SQL, once all the users are there. */
  Run query(String line, Object... values) {
    return Run.of(
        "query %s " + line + " --wait-for 3 --timeout 120",
        Stream.concat(Stream.of(root.resolve("server")), Stream.of(values)).toArray());
  }

  /** Posts a body, or gets the path if there is none. */
  HttpResponse<String> call(String party, String path, String body) throws Exception {
    FolderLayout layout = FolderLayout.of(root.resolve(party));
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + layout.readCommon().http() + path))
            .header("Authorization", "Bearer " + layout.readToken());
    if (body != null) {
      request.POST(HttpRequest.BodyPublishers.ofString(body));
    }
    return HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  @Override
  public void close() {
    nodes.values().forEach(Node::close);
    nodes.clear();
    if (server != null) {
      server.close();
      server = null;
    }
  }
}
