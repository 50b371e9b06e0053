package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Endpoint;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.server.ServerSession;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VersionTest {
  private static final Request REQUEST = Request.of("r", World.sum(Mechanism.divisible(), "10"));

  @ParameterizedTest
  @CsvSource({"1, upgrade server", "3, upgrade it"})
  void aUserNamesAServerOfAnotherVersion(int version, String advice) {
    World world = new World(2, 1).startAll();
    ScriptedServer server = new ScriptedServer(world);
    ServerSession session = server.call("r");
    if (version > Message.Version.FIRST) {
      server.send(session, new Message.Version(version));
    }
    server.send(session, new Round(REQUEST, world.roster).terms().proposal);

    String reason =
        "it speaks version 2 of the protocol, and server version " + version + "; " + advice;
    assertThat(server.heard(Message.Refuse.class))
        .extracting(Message.Refuse::reason)
        .containsExactly(reason, reason);
    assertThat(world.log).contains("round r: refused: " + reason);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void theServerNamesAUserOfAnotherVersionAndGoesOn(int version) {
    World world = new World(3, 2).startAll();
    world.replace(2, new Stranger(world, version));
    Release release = world.release(REQUEST);

    world.assertRight(release);
    assertThat(release.refusals())
        .singleElement()
        .satisfies(
            refusal -> {
              assertThat(refusal.user()).isEqualTo("user-2");
              assertThat(refusal.reason())
                  .startsWith("it speaks version " + version + " of the protocol");
            });
    assertThat(world.log).anyMatch(line -> line.contains("user-2 is left out: it speaks version"));
  }

  @Test
  void packetsOfAnotherLayoutAreLoggedOnceByName() {
    World world = new World(3, 3).startAll();
    world.passes =
        (from, packet) -> {
          byte[] other = packet.bytes().clone();
          other[0] = 9;
          if (from.number() == 3) {
            world.at(world.now, () -> world.deliver(0, other));
          }
          return from.number() != 3;
        };
    assertThat(world.release(REQUEST).absent()).containsExactly("user-3");
    assertThat(world.log)
        .filteredOn(line -> line.contains("in the name of user-3 has version 9"))
        .hasSize(1);
  }

  /** User 2, answering the server's first message as a node of that version does. */
  private record Stranger(Endpoint endpoint, int version, List<Conversation> joined)
      implements Party {
    Stranger(World world, int version) {
      this(
          new Endpoint(world.roster, world.identities.get(2), new SeededRandom(1), 500, line -> {}),
          version,
          new ArrayList<>());
    }

    @Override
    public List<Packet> receive(byte[] packet, long now) {
      Header header = endpoint.admit(packet);
      return endpoint.step(
          now,
          () -> {
            if (joined.isEmpty()) {
              joined.add(Conversation.join(endpoint, header, packet));
              joined.get(0).sayHello();
            } else if (joined.get(0).receive(header, packet).stream()
                .anyMatch(one -> Message.decode(one) instanceof Message.Version)) {
              Message answer =
                  version == Message.Version.FIRST
                      ? new Message.Refuse("a message from server does not fit the protocol", false)
                      : new Message.Version(version);
              joined.get(0).send(PartyId.SERVER, answer.encode());
            }
          });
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
}
