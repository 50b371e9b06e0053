package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.hash2curve.HashToCurveProfile;
import org.bouncycastle.crypto.hash2curve.HashToEllipticCurve;
import org.bouncycastle.math.ec.ECMultiplier;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/**
 * The three messages of Canetti, Sarkar and Wang's random OT on P-256, 128 at once, in both
 * directions with one peer.
 *
 * <ol>
 *   <li>The receiver hashes a seed to a point {@code T}, and sends {@code B = aG + bT} for choice
 *       {@code b}.
 *   <li>The sender's keys are hashes of {@code rB} and {@code r(B - T)}. It sends {@code rG}, the
 *       XOR of the tags of each OT's two keys, and a proof that it knows the answer: the digest of
 *       the tags of all the keys for choice 0.
 *   <li>The receiver gets its key from {@code a(rG)}, works out the answer, checks the proof, and
 *       only then answers.
 * </ol>
 *
 * <p>A wrong challenge passes only if the choice is 0, so it is a guess at a bit of the global key.
 */
final class CheckedBaseOts {
  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256r1");
  private static final ECMultiplier COMB = new FixedPointCombMultiplier();
  private static final int POINT_BYTES = 64;
  private static final int HASH_BYTES = 32;

  /** The keys, which may be used once {@link #verify} has passed. */
  final RandomOts ots = new RandomOts();

  private final Lockstep net;
  private final int peer;
  private final long[] choices;
  private final byte[] choosing;
  private final byte[] offering;
  private final BigInteger[] secrets = new BigInteger[RandomOts.COUNT];
  private long[] expected = Lockstep.NOTHING;

  CheckedBaseOts(Lockstep net, int peer, long[] choices) {
    this.net = net;
    this.peer = peer;
    this.choices = choices;
    choosing = net.salt("base OT", peer, net.self);
    offering = net.salt("base OT", net.self, peer);
  }

  long[] choose() {
    byte[] seed = net.prg.nextBytes(HASH_BYTES);
    ECPoint shift = hashToCurve(choosing, seed);
    ByteBuffer message = ByteBuffer.allocate(HASH_BYTES + RandomOts.COUNT * POINT_BYTES).put(seed);
    for (int i = 0; i < RandomOts.COUNT; i++) {
      secrets[i] = scalar();
      ECPoint zero = COMB.multiply(CURVE.getG(), secrets[i]);
      ECPoint[] both = {zero, zero.add(shift)};
      message.put(both[(int) MacShares.bit(choices, i)].getEncoded(false), 1, POINT_BYTES);
    }
    return Words.fromBytes(message.array());
  }

  long[] challenge(long[] chosen) {
    ByteBuffer points = ByteBuffer.wrap(Words.toBytes(chosen));
    BigInteger secret = scalar();
    ECPoint shift = hashToCurve(offering, take(points, HASH_BYTES)).multiply(secret);
    ByteBuffer message = ByteBuffer.allocate(POINT_BYTES + (RandomOts.COUNT + 1) * HASH_BYTES);
    message.put(COMB.multiply(CURVE.getG(), secret).getEncoded(false), 1, POINT_BYTES);
    Transcript tags = new Transcript("base OT answer").add(offering);
    for (int i = 0; i < RandomOts.COUNT; i++) {
      ECPoint shared = point(points).multiply(secret);
      byte[][] keys = ots.offered()[i];
      keys[0] = key(offering, i, shared);
      keys[1] = key(offering, i, shared.subtract(shift));
      byte[] tag = tag(offering, keys[0]);
      tags.add(tag);
      Words.xor(tag(offering, keys[1]), 0, tag, 0, HASH_BYTES);
      message.put(tag);
    }
    byte[] answer = tags.digest();
    expected = Words.fromBytes(answer);
    return Words.fromBytes(message.put(tag(offering, answer)).array());
  }

  long[] answer(long[] challenge) {
    ByteBuffer message = ByteBuffer.wrap(Words.toBytes(challenge));
    ECPoint offer = point(message);
    Transcript tags = new Transcript("base OT answer").add(choosing);
    for (int i = 0; i < RandomOts.COUNT; i++) {
      ots.chosen()[i] = key(choosing, i, COMB.multiply(offer, secrets[i]));
      long[] tag = Words.fromBytes(tag(choosing, ots.chosen()[i]));
      long[] difference = Words.fromBytes(take(message, HASH_BYTES));
      for (int w = 0; w < tag.length; w++) {
        tag[w] ^= difference[w] & -MacShares.bit(choices, i);
      }
      tags.add(Words.toBytes(tag));
    }
    byte[] answer = tags.digest();
    long[] proof = Words.fromBytes(take(message, HASH_BYTES));
    net.requireEqual(Words.fromBytes(tag(choosing, answer)), proof, MpcCheck.BASE_OT_PROOF, peer);
    return Words.fromBytes(answer);
  }

  void verify(long[] answer) {
    net.requireEqual(answer, expected, MpcCheck.BASE_OT_ANSWER, peer);
  }

  private BigInteger scalar() {
    return BigInteger.ONE.add(net.prg.below(CURVE.getN().subtract(BigInteger.ONE)));
  }

  private ECPoint point(ByteBuffer message) {
    BigInteger x = new BigInteger(1, take(message, POINT_BYTES / 2));
    BigInteger y = new BigInteger(1, take(message, POINT_BYTES / 2));
    try {
      return CURVE.getCurve().validatePoint(x, y);
    } catch (IllegalArgumentException offTheCurve) {
      throw new CheckFailure(MpcCheck.FORMAT, peer);
    }
  }

  /** RFC 9380, so that nobody knows the point's logarithm. */
  private static ECPoint hashToCurve(byte[] salt, byte[] seed) {
    ECPoint point =
        HashToEllipticCurve.getInstance(HashToCurveProfile.P256_XMD_SHA_256, "antiphon 1 base OT")
            .hashToCurve(new Transcript("base OT point").add(salt).add(seed).digest());
    return CURVE.getCurve().decodePoint(point.getEncoded(false));
  }

  private static byte[] key(byte[] salt, int ot, ECPoint shared) {
    Transcript hash = new Transcript("base OT key").add(salt).add(ot);
    return Arrays.copyOf(hash.add(shared.getEncoded(false)).digest(), RandomOts.KEY_BYTES);
  }

  private static byte[] tag(byte[] salt, byte[] secret) {
    return new Transcript("base OT tag").add(salt).add(secret).digest();
  }

  private static byte[] take(ByteBuffer message, int count) {
    byte[] bytes = new byte[count];
    message.get(bytes);
    return bytes;
  }
}
