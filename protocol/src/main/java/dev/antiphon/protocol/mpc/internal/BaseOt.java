package dev.antiphon.protocol.mpc.internal;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Sizes;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.ECMultiplier;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/**
 * 128 random OTs on P-256, from 32 runs of Chou and Orlandi's 1-out-of-16 OT.
 *
 * <p>The sender offers {@code A = aG}. For choice {@code c} the receiver answers {@code B = cA +
 * bG}, which is uniform whatever {@code c} is. Pad {@code x} is a hash of {@code a(B - xA)}; the
 * receiver can compute only pad {@code c}, as {@code bA}. Under pad {@code x} the sender hides the
 * four keys that the bits of {@code x} choose. So one curve multiplication serves four OTs.
 */
final class BaseOt {
  static final int COUNT = 128;
  static final int KEY_BYTES = 16;

  private static final int BITS = 4;
  private static final int CHOICES = 1 << BITS;
  private static final int RUNS = COUNT / BITS;
  private static final int POINT_BYTES = 65;
  private static final int ENTRY_BYTES = BITS * KEY_BYTES;
  static final int TABLE_BYTES = RUNS * CHOICES * ENTRY_BYTES;

  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256r1");
  private static final ECMultiplier COMB = new FixedPointCombMultiplier();

  private BaseOt() {}

  /** The side that ends with both keys of each OT. */
  static final class Sender {
    private final BigInteger secret;
    private final ECPoint offer;

    Sender(Prg prg) {
      secret = scalar(prg);
      offer = COMB.multiply(CURVE.getG(), secret).normalize();
    }

    byte[] offer() {
      return offer.getEncoded(false);
    }

    /** Returns the table that transfers {@code keys[i][choice]} for each OT {@code i}. */
    byte[] transfer(byte[] answer, byte[][][] keys) {
      Sizes.require(answer, RUNS * POINT_BYTES);
      ECPoint difference = COMB.multiply(CURVE.getG(), secret.pow(2).mod(CURVE.getN())).negate();
      ECPoint[] shared = new ECPoint[RUNS * CHOICES];
      for (int run = 0; run < RUNS; run++) {
        shared[run * CHOICES] = point(answer, run).multiply(secret);
        for (int x = 1; x < CHOICES; x++) {
          shared[run * CHOICES + x] = shared[run * CHOICES + x - 1].add(difference);
        }
      }
      CURVE.getCurve().normalizeAll(shared);
      byte[] encodedOffer = offer();
      byte[] table = new byte[TABLE_BYTES];
      for (int entry = 0; entry < shared.length; entry++) {
        for (int bit = 0; bit < BITS; bit++) {
          byte[] key = keys[entry / CHOICES * BITS + bit][(entry % CHOICES >> bit) & 1];
          System.arraycopy(key, 0, table, entry * ENTRY_BYTES + bit * KEY_BYTES, KEY_BYTES);
        }
        byte[] pad = pad(encodedOffer, answer, entry / CHOICES, shared[entry]);
        Words.xor(pad, 0, table, entry * ENTRY_BYTES, ENTRY_BYTES);
      }
      return table;
    }
  }

  /** The side that ends with one key of each OT. */
  static final class Receiver {
    private final int[] choices = new int[RUNS];
    private final byte[][] pads = new byte[RUNS][];
    private final byte[] answer = new byte[RUNS * POINT_BYTES];

    Receiver(byte[] offer, BitSet choiceBits, Prg prg) {
      Sizes.require(offer, POINT_BYTES);
      ECPoint offered = point(offer, 0);
      ECPoint[] multiples = new ECPoint[CHOICES];
      multiples[0] = CURVE.getCurve().getInfinity();
      for (int x = 1; x < CHOICES; x++) {
        multiples[x] = multiples[x - 1].add(offered);
      }
      ECPoint[] points = new ECPoint[2 * RUNS];
      for (int run = 0; run < RUNS; run++) {
        for (int bit = 0; bit < BITS; bit++) {
          choices[run] |= (choiceBits.get(run * BITS + bit) ? 1 : 0) << bit;
        }
        BigInteger secret = scalar(prg);
        points[run] = COMB.multiply(CURVE.getG(), secret).add(multiples[choices[run]]);
        points[RUNS + run] = COMB.multiply(offered, secret);
      }
      CURVE.getCurve().normalizeAll(points);
      for (int run = 0; run < RUNS; run++) {
        System.arraycopy(points[run].getEncoded(false), 0, answer, run * POINT_BYTES, POINT_BYTES);
        pads[run] = pad(offer, answer, run, points[RUNS + run]);
      }
    }

    byte[] answer() {
      return answer;
    }

    /** Returns the chosen key of each OT. */
    byte[][] open(byte[] table) {
      Sizes.require(table, TABLE_BYTES);
      byte[][] keys = new byte[COUNT][];
      for (int i = 0; i < COUNT; i++) {
        int run = i / BITS;
        int within = i % BITS * KEY_BYTES;
        keys[i] = Arrays.copyOfRange(pads[run], within, within + KEY_BYTES);
        Words.xor(
            table, (run * CHOICES + choices[run]) * ENTRY_BYTES + within, keys[i], 0, KEY_BYTES);
      }
      return keys;
    }
  }

  private static BigInteger scalar(Prg prg) {
    return prg.below(CURVE.getN().subtract(BigInteger.ONE)).add(BigInteger.ONE);
  }

  private static ECPoint point(byte[] points, int index) {
    try {
      return CURVE.getCurve().decodePoint(encoded(points, index));
    } catch (IllegalArgumentException offTheCurve) {
      throw new PeerFaultException("a point that is not on the curve", offTheCurve);
    }
  }

  private static byte[] encoded(byte[] points, int index) {
    return Arrays.copyOfRange(points, index * POINT_BYTES, (index + 1) * POINT_BYTES);
  }

  private static byte[] pad(byte[] offer, byte[] answer, int run, ECPoint shared) {
    byte[] point = shared.getEncoded(false);
    ByteBuffer pad = ByteBuffer.allocate(ENTRY_BYTES);
    while (pad.hasRemaining()) {
      Transcript hash = new Transcript("base OT").add(run).add(pad.position());
      pad.put(hash.add(offer).add(encoded(answer, run)).add(point).digest());
    }
    return pad.array();
  }
}
