package dev.antiphon.node.config;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.config.internal.CommonSettings;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.JsonFile;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Makes the folder that a party runs from: its keys, its card, its HTTP token, a configuration to
 * complete, and its empty ledger or archive. The secrets are not encrypted; mode 0600 guards them.
 */
public final class PartyFolder {

  private PartyFolder() {}

  /** Makes a party that listens on a free loopback port, and returns its card. */
  public static Card create(Path folder, Role role, String name) {
    List<HostPort> ports = HostPort.freeOnLoopback(2);
    return create(
        folder, role, name, Optional.of(ports.get(0)), ports.get(1), InitialConfig.blank(role));
  }

  /**
   * Makes a party, and returns its card.
   *
   * @param address the {@code host:port} that the others will dial
   * @throws IllegalArgumentException if the folder has a party's files already
   */
  public static Card create(Path folder, Role role, String name, String address) {
    HostPort advertised = CommonSettings.dialable(address);
    List<HostPort> ports = HostPort.freeOnLoopback(2);
    HostPort http = ports.get(ports.get(0).port() == advertised.port() ? 1 : 0);
    return create(folder, role, name, Optional.of(advertised), http, InitialConfig.blank(role));
  }

  /**
   * Makes a user that listens on nothing and only dials out to the server, and returns its card.
   */
  public static Card createRelayed(Path folder, String name) {
    HostPort http = HostPort.freeOnLoopback(1).get(0);
    return create(folder, Role.USER, name, Optional.empty(), http, InitialConfig.blank(Role.USER));
  }

  static Card create(
      Path folder,
      Role role,
      String name,
      Optional<HostPort> advertised,
      HostPort http,
      String settings) {
    Stream.of(new FolderLayout(folder, true), new FolderLayout(folder, false))
        .flatMap(PartyFolder::files)
        .filter(Files::exists)
        .findFirst()
        .ifPresent(
            file -> {
              throw new IllegalArgumentException(
                  file + " exists; a party's keys and ledger are never overwritten");
            });
    Keys keys = Keys.generate();
    Card card = Card.of(role, name, advertised, keys);
    FolderLayout layout = new FolderLayout(folder, role == Role.SERVER);

    boolean isNew = !Files.exists(folder);
    Disk.createFolder(folder);
    // Whoever makes this file owns the folder, so a failure below removes nobody else's.
    keys.write(layout.keys());
    try {
      layout.createToken();
      Disk.createPrivate(
          layout.settings(), InitialConfig.addresses(role, advertised, http) + settings);
      Database.create(layout.database(), keys.identity().publicKey());
      Disk.replacePublic(layout.card(), JsonFile.format(card.json()));
    } catch (RuntimeException e) {
      Stream.concat(files(layout), isNew ? Stream.of(folder) : Stream.empty())
          .forEach(file -> file.toFile().delete());
      throw e;
    }
    return card;
  }

  private static Stream<Path> files(FolderLayout layout) {
    Path journal = Path.of(layout.database() + "-journal");
    return Stream.of(
        layout.keys(),
        layout.database(),
        journal,
        layout.settings(),
        layout.token(),
        layout.card());
  }

  /**
   * Rewrites a party's card with the address that its configuration now advertises. The keys and
   * the ledger stay, so a party can move to another host.
   */
  public static Card reissueCard(Path folder) {
    FolderLayout layout = FolderLayout.of(folder);
    Card old = Card.read(layout.card());
    Card card =
        Card.of(old.role(), old.name(), layout.readCommon().advertised(), layout.readKeys().get(0));
    Disk.replacePublic(layout.card(), JsonFile.format(card.json()));
    return card;
  }

  /**
   * Makes new keys for a party, which may be running, and writes their card. The party keeps its
   * ledger or its releases, and goes on with the old keys until it has a roster with the new card.
   * Until then a further call only writes the same card, so it finishes one that a crash cut short.
   */
  public static Card rotateKeys(Path folder) {
    FolderLayout layout = FolderLayout.of(folder);
    if (layout.readKeys().size() == 1) {
      Disk.replacePrivate(layout.nextKeys(), Keys.generate().toText());
    }
    return reissueCard(folder);
  }
}
