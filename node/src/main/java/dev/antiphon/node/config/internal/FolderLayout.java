package dev.antiphon.node.config.internal;

import dev.antiphon.node.store.internal.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;

/**
 * The files of a party's folder.
 *
 * @param folder the folder
 * @param isServer whether it is the server's
 */
public record FolderLayout(Path folder, boolean isServer) {
  public static final String ROSTER = "roster.json";
  public static final String CARD = "card.json";

  private static final int SHORTEST_TOKEN = 32;
  private static final int TOKEN_BYTES = 32;

  /** Recognises a folder by its configuration file. */
  public static FolderLayout of(Path folder) {
    FolderLayout server = new FolderLayout(folder, true);
    FolderLayout user = new FolderLayout(folder, false);
    boolean isServer = Files.exists(server.settings());
    if (isServer && Files.exists(user.settings())) {
      throw new IllegalArgumentException(folder + " has both server.conf and node.conf");
    }
    if (!isServer && !Files.exists(user.settings())) {
      throw new IllegalArgumentException(
          folder
              + " is not a party's folder: it has no server.conf or node.conf"
              + " (antiphon keygen and antiphon init make one)");
    }
    return isServer ? server : user;
  }

  /** Returns this, if it is the folder of that kind of party. */
  public FolderLayout expecting(boolean server) {
    if (server != isServer) {
      throw new IllegalArgumentException(
          folder
              + (isServer
                  ? " is the server's folder, not a user's"
                  : " is a user's folder, not the server's"));
    }
    return this;
  }

  public Path settings() {
    return folder.resolve(isServer ? "server.conf" : "node.conf");
  }

  public Path database() {
    return folder.resolve(isServer ? "releases.db" : "ledger.db");
  }

  public Path keys() {
    return folder.resolve("keys.json");
  }

  /** Returns the file of the keys that wait for a roster with their card. */
  public Path nextKeys() {
    return folder.resolve("next-keys.json");
  }

  /** Returns the file of the rosters that are retired, and of the one that is accepted. */
  public Path switches() {
    return folder.resolve("switches.json");
  }

  /** Writes a new bearer token. */
  public void createToken() {
    byte[] token = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(token);
    Disk.createPrivate(token(), HexFormat.of().formatHex(token) + "\n");
  }

  /** Reads the keys that the party has: those that wait for a roster first, if there are any. */
  public List<Keys> readKeys() {
    return Files.exists(nextKeys())
        ? List.of(Keys.read(nextKeys()), Keys.read(keys()))
        : List.of(Keys.read(keys()));
  }

  public Path card() {
    return folder.resolve(CARD);
  }

  public Path token() {
    return folder.resolve("token");
  }

  /** Reads the settings that every party has. A user's policy is not looked at. */
  public CommonSettings readCommon() {
    return isServer
        ? ServerSettings.read(settings()).common()
        : CommonSettings.read(
            Section.load(settings(), CommonSettings.keysAnd("data", "policy")), settings());
  }

  /** Reads the bearer token of the party's HTTP API. */
  public String readToken() {
    String token = Disk.readPrivate(token()).strip();
    if (token.length() < SHORTEST_TOKEN || !token.matches("[!-~]+")) {
      throw new IllegalArgumentException(
          token() + " must hold at least " + SHORTEST_TOKEN + " ASCII characters and no space");
    }
    return token;
  }
}
