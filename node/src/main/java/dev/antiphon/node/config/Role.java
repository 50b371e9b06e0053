package dev.antiphon.node.config;

import java.util.Locale;

/** What a party does in a federation. */
public enum Role {
  /** Takes queries and publishes releases; it holds no data. */
  SERVER,
  /** Holds data and a budget; its process is a node. */
  USER;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
