package dev.antiphon.simulator.internal.random;

import dev.antiphon.common.internal.Sha256;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.random.RandomGenerator;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.L64X128Mix;

/** A fast generator that is a function of its seed alone. Not thread-safe. */
public final class Seeded implements RandomGenerator {
  private final UniformRandomProvider source;

  private Seeded(byte[] digest) {
    ByteBuffer words = ByteBuffer.wrap(digest);
    source = new L64X128Mix(words.getLong(), words.getLong(), words.getLong(), words.getLong());
  }

  /** Returns the stream that a seed has under a label. Other labels give unrelated streams. */
  public static Seeded of(long seed, String label) {
    return new Seeded(Sha256.of(seed + "/" + label));
  }

  /** Returns a generator in the form that Commons RNG's samplers take. */
  public static UniformRandomProvider provider(RandomGenerator random) {
    return random instanceof Seeded seeded ? seeded.source : random::nextLong;
  }

  @Override
  public long nextLong() {
    return source.nextLong();
  }

  @Override
  public double nextDouble() {
    return source.nextDouble();
  }

  /** Splits off a stream that passes for a party's secret randomness. */
  public SecureRandom newSecureRandom() {
    return new Replayable(new L64X128Mix(nextLong(), nextLong(), nextLong(), nextLong()));
  }

  /** Every other draw of a {@code SecureRandom} goes through {@code nextBytes}. */
  private static final class Replayable extends SecureRandom {
    private static final long serialVersionUID = 1;
    private final transient UniformRandomProvider source;

    Replayable(UniformRandomProvider source) {
      super(null, null);
      this.source = source;
    }

    @Override
    public void nextBytes(byte[] bytes) {
      source.nextBytes(bytes);
    }

    @Override
    public byte[] generateSeed(int count) {
      byte[] seed = new byte[count];
      source.nextBytes(seed);
      return seed;
    }

    @Override
    public String toString() {
      return "a seeded generator, for simulations only";
    }
  }
}
