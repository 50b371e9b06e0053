package dev.antiphon.benchmarks.kernels;

import dev.antiphon.protocol.crypto.internal.Aes;
import dev.antiphon.protocol.crypto.internal.ChainedAes;
import dev.antiphon.protocol.crypto.internal.Gcm;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** Nanoseconds for each kilobyte of the machine's raw AES, and of a link's encryption. */
public class CipherKernels extends Kernel {
  private static final int KILOBYTES = 16;

  private final byte[] key = prg.nextBytes(Gcm.KEY_BYTES);
  private final byte[] plain = prg.nextBytes(KILOBYTES * 1000);
  private final byte[] sealed = new byte[plain.length + Gcm.TAG_BYTES];
  private final ChainedAes blocks = new ChainedAes();
  private final Gcm gcm = new Gcm();
  private long nonce;

  public CipherKernels() {
    blocks.rekey(key, 0);
  }

  @Benchmark
  @OperationsPerInvocation(KILOBYTES)
  public byte[] rawAes() {
    blocks.apply(plain, plain.length / Aes.BLOCK_BYTES, sealed);
    return sealed;
  }

  @Benchmark
  @OperationsPerInvocation(KILOBYTES)
  public byte[] gcm() {
    gcm.seal(key, nonce++, plain, 0, plain.length, sealed, 0);
    return sealed;
  }
}
