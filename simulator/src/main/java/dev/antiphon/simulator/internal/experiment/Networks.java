package dev.antiphon.simulator.internal.experiment;

import dev.antiphon.node.config.internal.HoconValue;
import dev.antiphon.node.config.internal.Section;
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

  static List<NetworkConditions> read(HoconValue entry) {
    List<NetworkConditions> networks = new ArrayList<>();
    List<HoconValue> blocks = entry.each();
    for (int i = 0; i < blocks.size(); i++) {
      Section block = blocks.get(i).section(KEYS);
      String name = block.find("name").map(HoconValue::name).orElse("network " + (i + 1));
      Sweeps.of(block, KEYS).forEach(one -> networks.add(network(name, one)));
      Sweeps.checkSize(entry, networks.size());
    }
    return networks;
  }

  private static NetworkConditions network(String name, Section block) {
    NetworkConditions standard = NetworkConditions.standard();
    return new NetworkConditions(
        name,
        time(block, "latency", NetworkConditions.MAX_DELAY, standard.latency()),
        time(block, "jitter", NetworkConditions.MAX_DELAY, standard.jitter()),
        block
            .find("bandwidth-mbps")
            .map(
                entry ->
                    entry.number(NetworkConditions.MIN_BANDWIDTH, NetworkConditions.MAX_BANDWIDTH))
            .orElse(standard.bandwidth()),
        share(block, "loss"),
        share(block, "dropouts"),
        time(block, "dropout-window", NetworkConditions.MAX_TIME, standard.dropoutWindow()),
        share(block, "partition"),
        time(block, "partition-start", NetworkConditions.MAX_TIME, standard.partitionStart()),
        time(block, "partition-length", NetworkConditions.MAX_TIME, standard.partitionLength()),
        block.find("dropout-at").map(Networks::atCommit).orElse(false));
  }

  private static boolean atCommit(HoconValue entry) {
    return entry.choice(List.of(false, true), NetworkConditions::momentName);
  }

  private static double time(Section block, String key, double most, double otherwise) {
    return block
        .find(key)
        .map(
            entry ->
                entry.blame(
                    () ->
                        Limits.within(
                            "in milliseconds it", entry.duration().toNanos() / 1e6, 0, most)))
        .orElse(otherwise);
  }

  private static double share(Section block, String key) {
    return block.find(key).map(entry -> entry.number(0, 1)).orElse(0.0);
  }
}
