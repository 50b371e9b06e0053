package dev.antiphon.protocol.channel.internal;

import dev.antiphon.protocol.crypto.internal.Gcm;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.party.Traffic;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One party's edge of the network: who it is, the time, what it is about to send, and counts. */
public final class Endpoint {
  final Identity identity;
  final long resendMillis;
  final Gcm gcm = new Gcm();

  private final Roster roster;
  private final PartyId self;
  private final SecureRandom random;
  private final Consumer<String> log;
  private final BitSet foreignNamed = new BitSet();
  private List<Packet> outbox = new ArrayList<>();
  private long now;
  private long packetsSent;
  private long bytesSent;
  private long packetsReceived;
  private long bytesReceived;
  private long resent;
  private long forged;
  private long replayed;
  private long misaddressed;

  public Endpoint(
      Roster roster,
      Identity identity,
      SecureRandom random,
      long resendMillis,
      Consumer<String> log) {
    this.log = log;
    this.roster = roster;
    this.identity = identity;
    this.self = roster.partyOf(identity);
    this.random = random;
    this.resendMillis = resendMillis;
  }

  public Roster roster() {
    return roster;
  }

  public PartyId self() {
    return self;
  }

  public SecureRandom random() {
    return random;
  }

  public long now() {
    return now;
  }

  /** Handles one event of a state machine at this time, and returns what it sent. */
  public List<Packet> handle(long time, Runnable event) {
    now = time;
    event.run();
    List<Packet> sent = outbox;
    outbox = new ArrayList<>();
    return sent;
  }

  /** Returns the header of a packet that is for this party and claims a sender in the roster. */
  public @Nullable Header admit(byte[] packet) {
    packetsReceived++;
    bytesReceived += packet.length;
    Header header = Header.read(packet);
    if (header == null || !roster.contains(header.from())) {
      forged++;
      nameForeignSender(packet);
      return null;
    }
    if (!header.to().equals(self) || header.from().equals(self)) {
      misaddressed++;
      return null;
    }
    return header;
  }

  /** Anyone could have sent it, so it is logged once for each party and changes nothing. */
  private void nameForeignSender(byte[] packet) {
    int sender = Header.foreignSender(packet);
    if (sender >= 0 && sender <= roster.userCount() && !foreignNamed.get(sender)) {
      foreignNamed.set(sender);
      log.accept(
          "a packet in the name of %s has version %s, and %s reads only version %s; run the same release on both"
              .formatted(
                  roster.member(new PartyId(sender)).name(),
                  packet[0] & 0xff,
                  roster.member(self).name(),
                  Header.VERSION));
    }
  }

  void send(PartyId to, byte[] packet) {
    packetsSent++;
    bytesSent += packet.length;
    outbox.add(new Packet(to, packet));
  }

  void countResent() {
    resent++;
  }

  void countForged() {
    forged++;
  }

  public void countReplayed() {
    replayed++;
  }

  public void countMisaddressed() {
    misaddressed++;
  }

  public Traffic traffic() {
    return new Traffic(
        packetsSent,
        bytesSent,
        packetsReceived,
        bytesReceived,
        resent,
        forged,
        replayed,
        misaddressed);
  }
}
