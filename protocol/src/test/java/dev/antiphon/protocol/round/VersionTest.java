package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.channel.internal.Conversation;
import dev.antiphon.protocol.channel.internal.Header;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.server.ServerSession;
import dev.antiphon.protocol.round.internal.wire.Message;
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
  private static final class Stranger extends ScriptedParty {
    private final int version;
    private Conversation joined;

    Stranger(World world, int version) {
      super(world, 2, 1);
      this.version = version;
    }

    @Override
    void onPacket(Header header, byte[] packet) {
      if (joined == null) {
        joined = Conversation.join(endpoint, header, packet);
        joined.sayHello();
      } else if (joined.receive(header, packet).stream()
          .anyMatch(one -> Message.decode(one) instanceof Message.Version)) {
        Message answer =
            version == Message.Version.FIRST
                ? new Message.Refuse("a message from server does not fit the protocol", false)
                : new Message.Version(version);
        joined.send(PartyId.SERVER, answer.encode());
      }
    }
  }
}
