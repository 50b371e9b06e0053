package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sets up an {@link OtPair} in four messages. One set of base OTs serves the direction in which the
 * leader chooses; extending it gives the base OTs of the other direction.
 */
public final class OtSetup {
  /** A 128-bit key takes two 64-bit OTs with the same choice. */
  private static final int REVERSE_WORDS = 2 * BaseOt.COUNT / Long.SIZE;

  private final UUID id;
  private final byte[] salt;

  /** The salts of the seed trees that this party grows, and of those that its peer does. */
  private final byte[] ownTrees;

  private final byte[] peerTrees;
  private final Prg prg;
  private final Consumer<byte[]> send;
  private final BitSet delta;
  private Consumer<byte[]> next;
  private @Nullable OtPair pair;

  /**
   * Starts the set-up. Exactly one of the two parties leads.
   *
   * @param secret fresh bytes that both parties know
   */
  public OtSetup(boolean leader, byte[] secret, Prg prg, Consumer<byte[]> send) {
    ByteBuffer name = ByteBuffer.wrap(new Transcript("OT pair").add(secret).digest());
    this.id = new UUID(name.getLong(), name.getLong());
    this.salt = new Transcript("reverse OT").add(secret).digest();
    this.ownTrees = new Transcript("seed trees").add(secret).add(leader ? 0 : 1).digest();
    this.peerTrees = new Transcript("seed trees").add(secret).add(leader ? 1 : 0).digest();
    this.prg = prg;
    this.send = send;
    this.delta = BitSet.valueOf(prg.nextLongs(2));
    if (leader) {
      BaseOt.Sender base = new BaseOt.Sender(prg);
      send.accept(base.offer());
      next = answer -> onAnswer(base, answer);
    } else {
      next = this::onOffer;
    }
  }

  /** Takes the peer's next message, and returns the pair once it is complete. */
  public Optional<OtPair> receive(byte[] message) {
    next.accept(message);
    return Optional.ofNullable(pair);
  }

  private void onOffer(byte[] offer) {
    BaseOt.Receiver base = new BaseOt.Receiver(offer, delta, prg);
    send.accept(base.answer());
    next = transfer -> onTransfer(base, transfer);
  }

  private void onAnswer(BaseOt.Sender base, byte[] answer) {
    byte[][][] keys = new byte[BaseOt.COUNT][][];
    Arrays.setAll(
        keys, i -> new byte[][] {prg.nextBytes(BaseOt.KEY_BYTES), prg.nextBytes(BaseOt.KEY_BYTES)});
    byte[] corrections = new byte[SeedTrees.CORRECTION_BYTES];
    OtReceiver receiver = new OtReceiver(SeedTrees.grow(ownTrees, keys, corrections, prg));
    ByteBuffer transfer = ByteBuffer.allocate(transferBytes());
    transfer.put(base.transfer(answer, keys)).put(corrections);
    long[] bits = Arrays.copyOf(delta.toLongArray(), 2);
    long[] choices = {bits[0], bits[1], bits[0], bits[1]};
    Pads chosen = receiver.extend(salt, choices, 0, transfer::put);
    send.accept(transfer.array());
    next =
        reverse -> {
          byte[][] reverseKeys = new byte[BaseOt.COUNT][];
          Arrays.setAll(reverseKeys, i -> key(chosen, i));
          finish(
              receiver,
              new OtSender(SeedTrees.puncture(peerTrees, delta, reverseKeys, reverse), delta));
        };
  }

  private void onTransfer(BaseOt.Receiver base, byte[] transfer) {
    Sizes.require(transfer, transferBytes());
    int extension = BaseOt.TABLE_BYTES + SeedTrees.CORRECTION_BYTES;
    byte[][] keys = base.open(Arrays.copyOf(transfer, BaseOt.TABLE_BYTES));
    byte[] corrections = Arrays.copyOfRange(transfer, BaseOt.TABLE_BYTES, extension);
    OtSender sender = new OtSender(SeedTrees.puncture(peerTrees, delta, keys, corrections), delta);
    List<byte[]> messages = List.of(Arrays.copyOfRange(transfer, extension, transfer.length));
    OtSender.Messages both = sender.extend(salt, messages, 0, REVERSE_WORDS);
    byte[][][] reverseKeys = new byte[BaseOt.COUNT][][];
    Arrays.setAll(reverseKeys, i -> new byte[][] {key(both.zero(), i), key(both.one(), i)});
    byte[] reverse = new byte[SeedTrees.CORRECTION_BYTES];
    OtReceiver receiver = new OtReceiver(SeedTrees.grow(ownTrees, reverseKeys, reverse, prg));
    send.accept(reverse);
    finish(receiver, sender);
  }

  private void finish(OtReceiver receiver, OtSender sender) {
    pair = new OtPair(id, receiver, sender);
    next =
        message -> {
          throw new PeerFaultException("the OT set-up is over");
        };
  }

  private static int transferBytes() {
    return BaseOt.TABLE_BYTES + SeedTrees.CORRECTION_BYTES + OtReceiver.messageBytes(REVERSE_WORDS);
  }

  private static byte[] key(Pads pads, int ot) {
    return Words.toBytes(new long[] {pads.words()[ot], pads.words()[BaseOt.COUNT + ot]});
  }
}
