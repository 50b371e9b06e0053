package dev.antiphon.cli.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.antiphon.cli.Run;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.deploy.Inspector;
import dev.antiphon.node.http.ApiClient;
import dev.antiphon.node.http.Status;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The folders of a server, named server, and of hospitals, made and changed by real commands. */
final class Consortium {
  /** A hospital's rows. At an epsilon of 30, a count of them is off in under 1 run of 10^12. */
  static final int ROWS = 10;

  private final Path root;
  private int backups;

  /** Makes the parties and their first roster. The users only dial out. */
  Consortium(Path root, String rosterFlags, String... users) throws IOException {
    this.root = root;
    run("keygen @server --server").text();
    set("server", "timing { answer = 1m, silence = 1m }");
    for (String user : users) {
      enrol(user, "");
    }
    run("roster @server @" + String.join(" @", users) + " --out @roster.json" + rosterFlags).text();
    hand("roster.json", "server");
    hand("roster.json", users);
  }

  Path at(String name) {
    return root.resolve(name);
  }

  /** Runs a command in which each word that starts with @ is a path in the root. */
  Run run(String line, Object... values) {
    Iterator<Object> given = List.of(values).iterator();
    List<String> words = List.of(line.split(" "));
    return Run.of(
        "%s ".repeat(words.size()).strip(),
        words.stream()
            .map(
                word ->
                    word.startsWith("@")
                        ? at(word.substring(1))
                        : word.equals("%s") ? given.next() : word)
            .toArray());
  }

  /** Returns what a command printed, with no line breaks, whatever its exit code. */
  String said(String line, Object... values) {
    Run run = run(line, values);
    return (run.out() + run.err()).replaceAll("\\s+", " ");
  }

  void enrol(String user, String flags) throws IOException {
    run("keygen @" + user + flags).text();
    set(
        user,
        """
        timing { answer = 1m, silence = 1m }
        policy.columns = [
          { name = sex, type = number, keys = [0, 1] }
          { name = level, type = number, gaps = true, min = 100, max = 400 }
        ]
        policy.budget = 1000
        """);
    fill(user);
  }

  void fill(String user) throws IOException {
    Files.writeString(at(user + "/data.csv"), "sex,level\n" + "1,200\n".repeat(ROWS));
  }

  void set(String party, String lines) throws IOException {
    Files.writeString(
        FolderLayout.of(at(party)).settings(), "\n" + lines + "\n", StandardOpenOption.APPEND);
  }

  /** Copies a roster into folders by hand. */
  void hand(String roster, String... parties) throws IOException {
    for (String party : parties) {
      Files.copy(at(roster), at(party + "/roster.json"), StandardCopyOption.REPLACE_EXISTING);
    }
  }

  String fingerprint(String roster) {
    return RosterFile.read(at(roster)).fingerprint();
  }

  void accept(String roster, String... parties) {
    for (String party : parties) {
      run("accept @" + party + " @" + roster + " --fingerprint " + fingerprint(roster)).text();
    }
  }

  /** Backs a party up, and returns the file's name. */
  String backUp(String party) {
    String name = "backup-" + ++backups + ".zip";
    run("backup @" + party + " @" + name).text();
    return name;
  }

  Run count(String flags) {
    return run("query @server count --where sex=1 --epsilon 30 --json " + flags);
  }

  Status status(String party) {
    return Inspector.status(at(party));
  }

  int health(String party) throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection)
            ApiClient.of(at(party))
                .address()
                .resolve("/health")
                .toURL()
                .openConnection(Proxy.NO_PROXY);
    try {
      return connection.getResponseCode();
    } finally {
      connection.disconnect();
    }
  }

  String get(String party, String path) throws IOException {
    try (InputStream in =
        ApiClient.of(at(party))
            .address()
            .resolve(path)
            .toURL()
            .openConnection(Proxy.NO_PROXY)
            .getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** Returns the lines of a user's log that are about a subject, oldest first. */
  List<String> changes(String user, String subject) throws IOException {
    List<String> lines = new ArrayList<>();
    for (JsonNode entry : run("log @" + user + " --json").json().path("entries")) {
      if (entry.path("reason").asText().equals(subject)) {
        lines.addAll(0, Replies.texts(entry, "details"));
      }
    }
    return lines;
  }
}
