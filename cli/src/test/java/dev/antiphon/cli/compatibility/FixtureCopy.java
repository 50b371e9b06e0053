package dev.antiphon.cli.compatibility;

import static dev.antiphon.cli.compatibility.RecordedJson.MAPPER;
import static dev.antiphon.cli.compatibility.RecordedJson.assertSameValues;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.deploy.Node;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A copy of a stored federation, with the file modes that git drops, and on ports that are free.
 */
final class FixtureCopy {
  static final List<String> USERS = List.of("user-1", "user-2", "user-3");
  static final List<String> PARTIES = List.of("server", "user-1", "user-2", "user-3");

  static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();
  private static final Pattern HTTP = Pattern.compile("http\\.bind = \"(.*)\"");

  private final Fixture fixture;
  private final Path root;
  private final Set<String> chosen = new HashSet<>();

  /** Changes only the HTTP ports, which are not in the roster. */
  FixtureCopy(Fixture fixture, Path root) throws IOException {
    this.fixture = fixture;
    this.root = root;
    List<String> addresses = new ArrayList<>();
    for (String party : PARTIES) {
      Files.createDirectory(folder(party));
      Files.setPosixFilePermissions(folder(party), PosixFilePermissions.fromString("rwx------"));
      try (Stream<Path> files = Files.list(fixture.resolve(party))) {
        for (Path file : files.toList()) {
          Path copy = Files.copy(file, folder(party).resolve(file.getFileName()));
          Files.setPosixFilePermissions(copy, PosixFilePermissions.fromString("rw-------"));
        }
      }
      addresses.add(httpAddress(party));
    }
    replace(freeInPlaceOf(addresses));
  }

  /** Moves every party, as its owner would. That keeps the keys and changes the fingerprint. */
  void moveToFreePorts() throws IOException {
    RosterFile before = roster("server");
    replace(
        freeInPlaceOf(
            before.cards().stream()
                .map(Card::address)
                .filter(address -> !address.isEmpty())
                .toList()));
    replace(Map.of(before.fingerprint(), roster("server").fingerprint()));
  }

  Path folder(String party) {
    return root.resolve(party);
  }

  RosterFile roster(String party) {
    return RosterFile.read(folder(party).resolve("roster.json"));
  }

  String token(String party) throws IOException {
    return Files.readString(folder(party).resolve("token")).strip();
  }

  private String httpAddress(String party) throws IOException {
    return HTTP.matcher(Files.readString(settings(party))).results().findFirst().get().group(1);
  }

  /** Checks the budgets, the rounds and the roster, before any party has moved or run. */
  void assertStoppedAsRecorded() throws IOException {
    List<JsonNode> recorded = fixture.read("statuses.jsonl");
    for (int i = 0; i < PARTIES.size(); i++) {
      String party = PARTIES.get(i);
      Run status = Run.of("status %s --json", folder(party));
      assertSameValues(party + status.err(), recorded.get(i), MAPPER.readTree(status.out()));
      Card card = Card.read(folder(party));
      Card listed = roster(party).cards().get(i);
      assertThat(card).hasToString(listed.toString());
      assertThat(card.certificate()).isEqualTo(listed.certificate());
    }
  }

  static void assertSpent(List<Node> users, String epsilon) {
    for (Node user : users) {
      assertThat(user.status().budget().spent()).isEqualByComparingTo(new BigDecimal(epsilon));
    }
  }

  HttpResponse<String> get(String party, String path) throws Exception {
    return call(party, path, token(party), null);
  }

  /** Posts the body, or gets the path if it is null. The token may be null too. */
  HttpResponse<String> call(String party, String path, String token, JsonNode body)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + httpAddress(party) + path)).timeout(PATIENCE);
    if (token != null) {
      request.header("Authorization", "Bearer " + token);
    }
    if (body != null) {
      request.POST(BodyPublishers.ofString(body.toString()));
    }
    return CLIENT.send(request.build(), BodyHandlers.ofString());
  }

  static JsonNode json(HttpResponse<String> response, int code) throws IOException {
    assertThat(response.statusCode()).as("%s: %s", response.uri(), response.body()).isEqualTo(code);
    return MAPPER.readTree(response.body());
  }

  private Path settings(String party) {
    return folder(party).resolve(party.equals("server") ? "server.conf" : "node.conf");
  }

  private void replace(Map<String, String> changes) throws IOException {
    Pattern old =
        Pattern.compile(String.join("|", changes.keySet().stream().map(Pattern::quote).toList()));
    for (String party : PARTIES) {
      Path folder = folder(party);
      for (Path file :
          List.of(settings(party), folder.resolve("card.json"), folder.resolve("roster.json"))) {
        Matcher text = old.matcher(Files.readString(file));
        Files.writeString(file, text.replaceAll(found -> changes.get(found.group())));
      }
    }
  }

  private Map<String, String> freeInPlaceOf(List<String> addresses) throws IOException {
    Map<String, String> changes = new HashMap<>();
    for (String address : addresses) {
      String free;
      do {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
          free = "127.0.0.1:" + socket.getLocalPort();
        }
      } while (!chosen.add(free));
      changes.put(address, free);
    }
    return changes;
  }
}
