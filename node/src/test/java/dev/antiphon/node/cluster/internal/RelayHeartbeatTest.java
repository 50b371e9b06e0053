package dev.antiphon.node.cluster.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.party.PartyId;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RelayHeartbeatTest {
  private static final Set<PartyId> SECOND = Set.of(PartyId.user(2));

  @Test
  void theVersionStandsBeyondEveryPartysBit() {
    RelayHeartbeat heartbeat = new RelayHeartbeat("r", SECOND, "1.2");
    assertThat(heartbeat.bytes(8)).containsExactly(1, 'r', 4, '1', '.', '2');
    assertThat(heartbeat.bytes(9)).containsExactly(1, 'r', 4, 0, '1', '.', '2');
    assertThat(RelayHeartbeat.read(heartbeat.bytes(9), 9)).isEqualTo(heartbeat);
  }

  @Test
  void anEarlierReleasesHeartbeatEndsAtItsLastSetBitAndHasNoVersion() {
    assertThat(RelayHeartbeat.read(new byte[] {1, 'r', 4}, 9))
        .isEqualTo(new RelayHeartbeat("r", SECOND, ""));
    assertThat(RelayHeartbeat.read(new byte[] {1, 'r'}, 9))
        .isEqualTo(new RelayHeartbeat("r", Set.of(), ""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"1.2\n", "\033[2J", "1.2), eve (1.2", "123456789012345678901234567890123"})
  void aMalformedVersionIsLeftOut(String version) {
    assertThat(RelayHeartbeat.read(new RelayHeartbeat("r", SECOND, version).bytes(9), 9))
        .isEqualTo(new RelayHeartbeat("r", SECOND, ""));
  }
}
