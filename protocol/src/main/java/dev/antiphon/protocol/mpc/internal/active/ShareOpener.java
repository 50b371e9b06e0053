package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Opens shares at once, and checks the MACs of them all later, by one digest for each peer. To open
 * a wrong bit and pass, a cheater would have to know this party's delta. It is for one check.
 */
public final class ShareOpener {
  private static final int PIECE_WORDS = 512;

  private final byte[] piece = new byte[PIECE_WORDS * Long.BYTES];
  private final GlobalKey key;
  private final Lockstep net;
  private final Transcript[] own;
  private final Transcript[] expected;

  public ShareOpener(GlobalKey key) {
    this.key = key;
    net = key.net;
    own = new Transcript[net.parties];
    expected = new Transcript[net.parties];
    Arrays.setAll(own, peer -> new Transcript("MACs").add(net.salt("MACs", net.self, peer)));
    Arrays.setAll(expected, peer -> new Transcript("MACs").add(net.salt("MACs", peer, net.self)));
  }

  /** Goes on with the packed values, which are not to be trusted before {@link #verify}. */
  public void open(MpcStage stage, MacShares shares, Consumer<long[]> then) {
    net.exchange(
        stage,
        shares.bits(),
        peer -> Lockstep.NOTHING,
        heard -> {
          for (int peer : net.peers) {
            for (int half = 0; half < GlobalKey.WORDS; half++) {
              long[] opened = heard.announced()[peer];
              absorb(shares, key.keyColumn(peer) + half, opened, key.delta[half], expected[peer]);
              absorb(shares, key.macColumn(peer) + half, opened, 0, own[peer]);
            }
          }
          then.accept(Lockstep.sum(heard.announced()));
        });
  }

  /** Goes on if every opening was true. This round's echo shows that all parties saw the same. */
  public void verify(MpcCheck check, Runnable then) {
    net.address(
        MpcStage.MACS,
        peer -> Words.fromBytes(own[peer].digest()),
        digests -> {
          for (int peer : net.peers) {
            net.requireEqual(digests[peer], Words.fromBytes(expected[peer].digest()), check, peer);
          }
          then.run();
        });
  }

  /** Hashes one column of the shares, with a word XORed in where a bit is set. */
  private void absorb(MacShares shares, int column, long[] bits, long word, Transcript digest) {
    long[] words = shares.columns[column];
    for (int from = 0; from < shares.count; from += PIECE_WORDS) {
      int count = Math.min(PIECE_WORDS, shares.count - from);
      for (int i = 0; i < count; i++) {
        long added = word & -MacShares.bit(bits, from + i);
        Words.put(piece, i * Long.BYTES, words[shares.first + from + i] ^ added);
      }
      digest.add(piece, count * Long.BYTES);
    }
  }
}
