package dev.antiphon.cli.compatibility;

import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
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
 * A copy of the stored federation, with the file modes that git drops, and on ports that are free.
 */
final class FixtureCopy {
  static final List<String> USERS = List.of("user-1", "user-2", "user-3");
  static final List<String> PARTIES = List.of("server", "user-1", "user-2", "user-3");

  private static final Pattern HTTP = Pattern.compile("http\\.bind = \"(.*)\"");

  private final Path root;
  private final Set<String> chosen = new HashSet<>();

  /** Changes only the HTTP ports, which are not in the roster. */
  FixtureCopy(Path root) throws IOException {
    this.root = root;
    List<String> addresses = new ArrayList<>();
    for (String party : PARTIES) {
      Files.createDirectory(folder(party));
      Files.setPosixFilePermissions(folder(party), PosixFilePermissions.fromString("rwx------"));
      try (Stream<Path> files = Files.list(RecordedJson.FIXTURE.resolve(party))) {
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
    replace(freeInPlaceOf(before.cards().stream().map(Card::address).toList()));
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

  String httpAddress(String party) throws IOException {
    return HTTP.matcher(Files.readString(settings(party))).results().findFirst().get().group(1);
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
