package dev.antiphon.simulator.internal.experiment;

import java.util.ArrayList;
import java.util.List;

/** Reads the {@code network} key: a block, or a list of them, in which any number may be a list. */
final class Networks {
  private static final List<String> KEYS =
      List.of(
          "name",
          "latency",
          "jitter",
          "bandwidth-mbps",
          "loss",
          "dropouts",
          "dropout-at",
          "dropout-window",
          "partition",
          "partition-start",
          "partition-length");

  private Networks() {}

  static List<Network> read(Entry entry) {
    List<Network> networks = new ArrayList<>();
    List<Entry> blocks = entry.each();
    for (int i = 0; i < blocks.size(); i++) {
      Section block = blocks.get(i).section(KEYS);
      String name = block.find("name").map(Entry::name).orElse("network " + (i + 1));
      block.sweep(KEYS).forEach(one -> networks.add(network(name, one)));
      Section.checkSize(entry, networks.size());
    }
    return networks;
  }

  private static Network network(String name, Section block) {
    Network standard = Network.standard();
    return new Network(
        name,
        time(block, "latency", Network.MAX_DELAY, standard.latency()),
        time(block, "jitter", Network.MAX_DELAY, standard.jitter()),
        block
            .find("bandwidth-mbps")
            .map(entry -> entry.number(Network.MIN_BANDWIDTH, Network.MAX_BANDWIDTH))
            .orElse(standard.bandwidth()),
        share(block, "loss"),
        share(block, "dropouts"),
        time(block, "dropout-window", Network.MAX_TIME, standard.dropoutWindow()),
        share(block, "partition"),
        time(block, "partition-start", Network.MAX_TIME, standard.partitionStart()),
        time(block, "partition-length", Network.MAX_TIME, standard.partitionLength()),
        block.find("dropout-at").map(Networks::atCommit).orElse(false));
  }

  private static boolean atCommit(Entry entry) {
    return entry.choice(List.of(false, true), Network::momentName);
  }

  private static double time(Section block, String key, double most, double otherwise) {
    return block.find(key).map(entry -> entry.millis(most)).orElse(otherwise);
  }

  private static double share(Section block, String key) {
    return block.find(key).map(entry -> entry.number(0, 1)).orElse(0.0);
  }
}
