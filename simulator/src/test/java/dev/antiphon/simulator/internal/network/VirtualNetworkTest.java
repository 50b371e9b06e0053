package dev.antiphon.simulator.internal.network;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.Party;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Traffic;
import dev.antiphon.simulator.internal.experiment.NetworkConditions;
import dev.antiphon.simulator.internal.random.Seeded;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VirtualNetworkTest {
  /** Notes when packets arrive, and answers the first so many. */
  private static final class Echo implements Party {
    final List<Long> arrivals = new ArrayList<>();
    final PartyId id;
    int answers;

    Echo(int number, int answers) {
      id = new PartyId(number);
      this.answers = answers;
    }

    @Override
    public PartyId id() {
      return id;
    }

    @Override
    public List<Packet> receive(byte[] packet, long now) {
      arrivals.add(now);
      PartyId peer = id.isServer() ? PartyId.user(1) : PartyId.SERVER;
      return answers-- > 0 ? List.of(new Packet(peer, packet)) : List.of();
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
      throw new UnsupportedOperationException("the network counts for itself");
    }
  }

  /** Sends packets of 1,000 bytes, which take 8 ms at 1 Mbit/s, to the users in turn. */
  private static VirtualNetwork send(int packets, NetworkConditions network, Party... parties) {
    VirtualNetwork wires = new VirtualNetwork(network, List.of(parties), Seeded.of(1, "test"));
    wires.sendFromServer(
        IntStream.range(0, packets)
            .mapToObj(i -> new Packet(PartyId.user(1 + i % (parties.length - 1)), new byte[1000]))
            .toList());
    wires.runUntil(() -> false, Double.MAX_VALUE);
    return wires;
  }

  @Test
  void aLinkIsSharedByAllThatItsPartySends() {
    Echo first = new Echo(1, 0);
    Echo second = new Echo(2, 0);

    VirtualNetwork wires =
        send(
            3,
            new NetworkConditions("slow", 100, 0, 1, 0, 0, 0, 0, 0, 0, false),
            new Echo(0, 0),
            first,
            second);

    assertThat(first.arrivals).containsExactly(108L, 124L);
    assertThat(second.arrivals).containsExactly(116L);
    assertThat(wires.bytes()).isEqualTo(3000);
  }

  @Test
  void roundsAreTheLongestChainOfPackets() {
    VirtualNetwork wires = send(4, NetworkConditions.standard(), new Echo(0, 8), new Echo(1, 100));

    assertThat(wires.packets()).isEqualTo(24);
    assertThat(wires.depthAtServer()).isEqualTo(6);
  }

  @Test
  void losesItsShareOf10000PacketsAndSpreadsTheRestOverTheJitter() {
    Echo user = new Echo(1, 0);

    send(
        10_000,
        new NetworkConditions("bad", 50, 20, 1e6, 0.3, 0, 0, 0, 0, 0, false),
        new Echo(0, 0),
        user);

    assertThat(user.arrivals.size()).isBetween(6800, 7200);
    assertThat(user.arrivals).allMatch(time -> time >= 50 && time <= 70).contains(50L, 69L);
  }

  @Test
  void aPartitionDropsWhatCrossesItWhileItLasts() {
    Echo user = new Echo(1, 0);

    send(5, new NetworkConditions("cut", 0, 0, 1, 0, 0, 0, 1, 5, 15, false), new Echo(0, 0), user);

    assertThat(user.arrivals).containsExactly(8L, 32L, 40L);
  }
}
