package dev.antiphon.simulator.internal.actor;

import dev.antiphon.node.cluster.internal.PinnedTls;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.internal.Keys;
import dev.antiphon.node.config.internal.Layout;
import java.nio.file.Path;
import java.util.List;

/** The keys of {@code antiphon keygen}, put to use between a simulator and its workers. */
public final class Trust {
  private Trust() {}

  public static PinnedTls of(Path keys, List<Path> cards) {
    return PinnedTls.trusting(
        Keys.read(Layout.of(keys).keys()).tls(),
        cards.stream().map(card -> Card.read(card).certificate()).toList());
  }
}
