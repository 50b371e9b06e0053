package dev.antiphon.node.actor;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Objects;

/**
 * The bytes of a packet, for the actor of the party that it is addressed to. Anyone may send one:
 * the state machine believes only what the packet itself proves.
 *
 * @param packet the bytes
 */
public record Delivery(@JsonProperty("packet") byte[] packet) implements PartyMessage {
  /** Refuses a delivery with no packet. */
  @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
  public Delivery {
    Objects.requireNonNull(packet, "packet");
  }
}
