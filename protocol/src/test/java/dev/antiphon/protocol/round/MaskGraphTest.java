package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Roles;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class MaskGraphTest {
  private static Roles roles(int users, int collusion) {
    BitSet all = new BitSet();
    all.set(1, users + 1);
    return new Roles(all, collusion);
  }

  private static boolean survivesEveryCoalition(int users, int size, IntFunction<BitSet> graph) {
    for (long coalition = 0; coalition < 1L << users; coalition++) {
      if (Long.bitCount(coalition) != size) {
        continue;
      }
      long honest = ~coalition & (1L << users) - 1;
      long reached = Long.lowestOneBit(honest);
      for (long before = 0; before != reached; ) {
        before = reached;
        for (int user = 0; user < users; user++) {
          reached |= (before >> user & 1) == 1 ? graph.apply(user).toLongArray()[0] & honest : 0;
        }
      }
      if (reached != honest) {
        return false;
      }
    }
    return true;
  }

  @Test
  void theHonestUsersStayConnectedWhicheverUsersCollude() {
    for (int users = 2; users <= 13; users++) {
      for (int collusion = 0; collusion < users; collusion++) {
        assertThat(survivesEveryCoalition(users, collusion, roles(users, collusion)::neighbours))
            .as("%d users, collusion %d", users, collusion)
            .isTrue();
      }
    }
  }

  @Test
  void aGraphBuiltForOneColluderFewerFallsApart() {
    assertThat(survivesEveryCoalition(12, 4, roles(12, 3)::neighbours)).isFalse();
    assertThat(survivesEveryCoalition(6, 0, user -> BitSet.valueOf(new long[] {1L << (user ^ 1)})))
        .as("degree one")
        .isFalse();
  }

  @Test
  void ranksFollowTheRosterAcrossGaps() {
    BitSet some = new BitSet();
    new Random(1).ints(300, 1, 1000).forEach(some::set);
    Roles roles = new Roles(some, 7);
    List<PartyId> expected = some.stream().mapToObj(PartyId::new).toList();
    assertThat(roles.first(roles.size())).isEqualTo(expected);
    for (int number = 0; number < 1100; number++) {
      assertThat(roles.rank(new PartyId(number))).isEqualTo(expected.indexOf(new PartyId(number)));
    }
  }
}
