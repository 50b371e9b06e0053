package dev.antiphon.protocol.channel.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.party.Identity;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ConversationTest {
  private static final byte[] TERMS = {1};

  private final List<Identity> identities =
      IntStream.range(0, 4).mapToObj(i -> Identity.generate(new SeededRandom(i))).toList();
  private final Roster roster = Roster.of(identities.get(0), identities.subList(1, 4));
  private final List<Endpoint> ends =
      IntStream.range(0, 4)
          .mapToObj(
              i ->
                  new Endpoint(
                      roster, identities.get(i), new SeededRandom(10 + i), 100, line -> {}))
          .toList();
  private final Conversation[] sides = new Conversation[4];
  private final SignedKey[] keys = new SignedKey[4];

  ConversationTest() {
    sides[0] = Conversation.host(ends.get(0), "round");
    for (int i = 1; i < 4; i++) {
      PartyId user = PartyId.user(i);
      byte[] invitation = only(0, () -> sides[0].invite(user));
      sides[i] = Conversation.join(ends.get(i), ends.get(i).admit(invitation), invitation);
      byte[] hello = only(i, sides[i]::sayHello);
      keys[i] = sides[0].acceptHello(ends.get(0).admit(hello), hello);
    }
  }

  private byte[] only(int party, Runnable event) {
    List<Packet> sent = ends.get(party).handle(0, event);
    assertThat(sent).hasSize(1);
    return sent.get(0).bytes();
  }

  private List<Payload> receive(int party, byte[] packet) {
    return sides[party].receive(ends.get(party).admit(packet), packet);
  }

  private byte[] send(int from, int to, byte[] message) {
    return only(from, () -> sides[from].send(PartyId.user(to), new Payload(true, message)));
  }

  private static byte[] relabel(byte[] packet, int from, int to) {
    return ByteBuffer.wrap(packet.clone()).putInt(2, from).putInt(6, to).array();
  }

  @Test
  void aMemberCanNeitherReadNorPoseAsAnother() {
    for (int a = 1; a < 4; a++) {
      for (int b = 1; b < 4; b++) {
        assertThat(a == b || sides[a].connect(keys[b], TERMS)).isTrue();
      }
    }
    byte[] secret = "for user 2 alone".getBytes(StandardCharsets.UTF_8);
    byte[] packet = send(1, 2, secret);
    assertThat(new String(packet, StandardCharsets.ISO_8859_1)).doesNotContain("user 2");
    assertThat(receive(3, relabel(packet, 1, 3))).isEmpty();
    assertThat(receive(1, relabel(packet, 2, 1))).as("reflected").isEmpty();
    assertThat(receive(2, relabel(send(3, 2, secret), 1, 2))).isEmpty();
    assertThat(ends).extracting(end -> end.traffic().forged()).containsExactly(0L, 1L, 1L, 1L);
    assertThat(receive(2, packet).get(0).bytes()).isEqualTo(secret);
  }

  @Test
  void theServerCanNeitherReadNorForgeWhatItRelays() {
    sides[1].connect(keys[2], TERMS);
    sides[2].connect(keys[1], TERMS);
    byte[] secret = "for user 2 alone".getBytes(StandardCharsets.UTF_8);
    byte[] packet = send(1, 2, secret);
    assertThat(receive(0, relabel(packet, 1, 0))).as("opened with its own keys").isEmpty();
    assertThat(receive(2, relabel(send(0, 2, secret), 1, 2))).as("sealed with them").isEmpty();
    for (int i = Header.BYTES; i < packet.length; i++) {
      byte[] altered = packet.clone();
      altered[i] ^= 1;
      assertThat(receive(2, altered)).isEmpty();
    }
    assertThat(receive(2, packet).get(0).bytes()).isEqualTo(secret);
  }

  @Test
  void theServerCannotPassOffAKeyAsAUsers() {
    SignedKey own = SignedKey.sign(ends.get(0), "round", sides[0].id(), keys[3].key());
    assertThat(sides[1].connect(new SignedKey(2, own.key(), own.signature()), TERMS)).isFalse();
    assertThat(sides[1].connect(new SignedKey(2, keys[3].key(), keys[3].signature()), TERMS))
        .isFalse();
    SignedKey stale = SignedKey.sign(ends.get(2), "round", new UUID(1, 2), keys[2].key());
    assertThat(sides[1].connect(stale, TERMS)).isFalse();
    SignedKey weak = SignedKey.sign(ends.get(2), "round", sides[0].id(), new byte[32]);
    assertThat(sides[1].connect(weak, TERMS)).isFalse();
    assertThat(sides[1].connect(keys[2], TERMS)).isTrue();
  }

  @Test
  void noTwoFramesShareAKeyStream() {
    sides[1].connect(keys[2], TERMS);
    sides[2].connect(keys[1], TERMS);
    byte[] zeros = new byte[16];
    assertThat(Stream.of(send(1, 2, zeros), send(2, 1, zeros), send(1, 2, zeros)))
        .extracting(frame -> HexFormat.of().formatHex(frame, frame.length - 32, frame.length - 16))
        .doesNotHaveDuplicates();
  }

  @Test
  void usersWhoWereToldDifferentTermsCannotTalk() {
    sides[1].connect(keys[2], TERMS);
    sides[2].connect(keys[1], new byte[] {2});
    assertThat(receive(2, send(1, 2, new byte[8]))).isEmpty();
  }

  @Test
  void aLargeMessageIsChunkedBoundedInFlightAndResent() {
    byte[] message = Prg.from(new SeededRandom(5)).nextBytes(3_000_000);
    List<Packet> flying =
        ends.get(0).handle(0, () -> sides[0].send(PartyId.user(1), new Payload(false, message)));
    assertThat(flying).hasSize(4);
    Random random = new Random(6);
    List<Payload> arrived = new ArrayList<>();
    for (long now = 25; now < 100_000 && !sides[0].isIdle(PartyId.user(1)); now += 25) {
      List<Packet> next = new ArrayList<>(ends.get(0).handle(now, sides[0]::tick));
      next.addAll(ends.get(1).handle(now, sides[1]::tick));
      Collections.shuffle(flying, random);
      for (Packet packet : flying) {
        int to = packet.to().number();
        if (random.nextInt(4) > 0) {
          next.addAll(ends.get(to).handle(now, () -> arrived.addAll(receive(to, packet.bytes()))));
        }
      }
      flying = next;
    }
    assertThat(arrived).hasSize(1);
    assertThat(arrived.get(0).bytes()).isEqualTo(message);
    assertThat(ends.get(0).traffic().resent()).isPositive();
  }
}
