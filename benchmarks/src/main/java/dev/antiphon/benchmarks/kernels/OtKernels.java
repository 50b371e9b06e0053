package dev.antiphon.benchmarks.kernels;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.mpc.internal.BitMatrix;
import dev.antiphon.protocol.mpc.internal.OtPair;
import dev.antiphon.protocol.mpc.internal.OtSender;
import dev.antiphon.protocol.mpc.internal.OtSetup;
import dev.antiphon.protocol.mpc.internal.Pads;
import dev.antiphon.protocol.mpc.internal.Workspace;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** Nanoseconds for each OT of one batch, and for one pair's whole set-up. */
public class OtKernels extends Kernel {
  private static final int WORDS = 1 << 14;
  private static final int ROW_WORDS = Workspace.CHUNK_WORDS;

  private final byte[] salt = prg.nextBytes(32);
  private final long[] choices = prg.nextLongs(WORDS);
  private final long[][] matrix = new long[BitMatrix.ROWS][ROW_WORDS];
  private final List<byte[]> messages = new ArrayList<>();
  private final List<OtPair> pairs = setUp(prg, salt);

  public OtKernels() {
    pairs.get(0).receiver().extend(salt, choices, WORDS, messages::add);
  }

  @Benchmark
  @OperationsPerInvocation(WORDS * Long.SIZE)
  public Pads receiver() {
    return pairs.get(0).receiver().extend(salt, choices, WORDS, message -> {});
  }

  @Benchmark
  @OperationsPerInvocation(WORDS * Long.SIZE)
  public OtSender.Messages sender() {
    return pairs.get(1).sender().extend(salt, messages, WORDS, 0);
  }

  @Benchmark
  @OperationsPerInvocation(ROW_WORDS * Long.SIZE)
  public long[][] transpose() {
    BitMatrix.transpose(matrix, ROW_WORDS);
    return matrix;
  }

  @Benchmark
  public List<OtPair> pairSetUp() {
    return setUp(prg, salt);
  }

  private static List<OtPair> setUp(Prg prg, byte[] secret) {
    Deque<byte[]> post = new ArrayDeque<>();
    OtSetup leader = new OtSetup(true, secret, prg, post::add);
    OtSetup follower = new OtSetup(false, secret, prg, post::add);
    follower.receive(post.remove());
    leader.receive(post.remove());
    OtPair second = follower.receive(post.remove()).orElseThrow();
    return List.of(leader.receive(post.remove()).orElseThrow(), second);
  }
}
