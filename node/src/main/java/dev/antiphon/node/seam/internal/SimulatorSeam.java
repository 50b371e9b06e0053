package dev.antiphon.node.seam.internal;

import com.typesafe.config.ConfigObject;
import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.PinnedTls;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.HoconFile;
import dev.antiphon.node.config.internal.Keys;
import java.nio.file.Path;
import java.util.List;
import org.apache.pekko.actor.setup.Setup;

/**
 * All that the simulator takes from this module's internals, beside the strict readers {@code
 * Section} and {@code HoconValue}.
 */
public final class SimulatorSeam {
  private SimulatorSeam() {}

  /** Where a simulator or a worker listens, written as a party's address is. */
  public record PeerAddress(String host, int port) {
    public static PeerAddress parse(String text) {
      HostPort parsed = HostPort.parse(text);
      return new PeerAddress(parsed.host(), parsed.port());
    }

    public boolean isWildcard() {
      return new HostPort(host, port).isWildcard();
    }

    @Override
    public String toString() {
      return new HostPort(host, port).toString();
    }
  }

  /** Returns the text of a HOCON file of at most so many KiB. */
  public static String readHocon(Path file, int maxKib) {
    return HoconFile.text(file, maxKib);
  }

  /** Parses HOCON that may include nothing, and leaves its substitutions unresolved. */
  public static ConfigObject parseHocon(String name, String text) {
    return HoconFile.parseAlone(name, text);
  }

  /**
   * Returns mutual TLS with the keys of a party's folder, trusting exactly these cards. It takes
   * effect only under {@code pekko.remote.artery.transport = tls-tcp}.
   */
  public static Setup pinnedTls(Path keys, List<Path> cards) {
    return PinnedTls.trusting(
            Keys.read(FolderLayout.of(keys).keys()).tls(),
            cards.stream().map(card -> Card.read(card).certificate()).toList())
        .setup();
  }
}
