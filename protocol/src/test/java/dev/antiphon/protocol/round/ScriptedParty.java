package dev.antiphon.protocol.round;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Traffic;
import java.util.List;

/** A stand-in for one party of a {@link World}. It acts only on a packet, and has no timer. */
abstract class ScriptedParty implements Party {
  final Endpoint endpoint;

  ScriptedParty(World world, int party, long seed) {
    endpoint =
        new Endpoint(
            world.roster, world.identities.get(party), new SeededRandom(seed), 500, line -> {});
  }

  abstract void onPacket(Header header, byte[] packet);

  @Override
  public List<Packet> receive(byte[] packet, long now) {
    Header header = endpoint.admit(packet);
    return endpoint.handle(now, () -> onPacket(header, packet));
  }

  @Override
  public PartyId id() {
    return endpoint.self();
  }

  @Override
  public List<Packet> tick(long now) {
    return List.of();
  }

  @Override
  public long nextTick() {
    return NEVER;
  }

  @Override
  public Traffic traffic() {
    return endpoint.traffic();
  }
}
