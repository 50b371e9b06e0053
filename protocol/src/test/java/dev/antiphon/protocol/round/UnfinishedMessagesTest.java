package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.round.internal.wire.Message;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnfinishedMessagesTest {
  @ParameterizedTest
  @CsvSource({"500000, does not fit the protocol", "3000000, no room"})
  void aUserGivesUpOnAMessageBeforeItHasTakenMoreThanItsRoom(int length, String reason) {
    World world = new World(2, 1);
    world.settings = (user, builder) -> builder.maxUnfinished = 1_000_000;
    ScriptedServer server = new ScriptedServer(world.startAll());
    server.send(server.call("r"), new Message.Mpc(new byte[length]));
    world.runFor(500);
    assertThat(server.heard(Message.Refuse.class))
        .hasSize(2)
        .allMatch(refusal -> refusal.reason().contains(reason));
  }
}
