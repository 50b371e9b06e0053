package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Transcript;
import dev.antiphon.protocol.crypto.internal.Words;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Message rounds in which a party sends to every peer and then hears from every peer.
 *
 * <p>A message has three parts: the echo, words that are announced to all, and words for its
 * receiver alone. The echo is the sender's <em>view</em>, a digest of all that was announced in
 * earlier rounds. So a party that tells its peers different things is caught one round later,
 * before anything else in that round is read. What a peer sends has the size of what it is sent.
 */
public final class Lockstep {
  public static final int NOBODY = -1;

  static final long[] NOTHING = {};
  static final int DIGEST_WORDS = 4;

  private static final int ECHO_BYTES = DIGEST_WORDS * Long.BYTES;

  /** This party's place among the parties. */
  public final int self;

  public final int parties;
  public final Prg prg;
  public final Conduct conduct;
  final int[] peers;

  private final BiConsumer<Integer, byte[]> outbox;
  private final List<Deque<byte[]>> inboxes = new ArrayList<>();
  private byte[] view;
  private @Nullable Waiting waiting;
  private int rounds;

  /**
   * The two parts of each party's message, by its place. This party's announcement is there too.
   */
  record Heard(long[][] announced, long[][] addressed) {}

  private record Waiting(long[] announced, int[] sizes, Consumer<Heard> then) {}

  /** Starts from a digest of the settings, which the first echo compares. */
  public Lockstep(
      int self,
      int parties,
      byte[] settings,
      Prg prg,
      Conduct conduct,
      BiConsumer<Integer, byte[]> outbox) {
    this.self = self;
    this.parties = parties;
    this.view = settings;
    this.prg = prg;
    this.conduct = conduct;
    this.outbox = outbox;
    peers = IntStream.range(0, parties).filter(party -> party != self).toArray();
    for (int party = 0; party < parties; party++) {
      inboxes.add(new ArrayDeque<>());
    }
  }

  /** Takes a peer's next message, and goes as far as the messages allow. */
  public void receive(int from, byte[] message) {
    // A peer can be one round ahead, and no more.
    if (waiting == null || inboxes.get(from).size() > 1) {
      throw new CheckFailure(MpcCheck.FORMAT, from);
    }
    inboxes.get(from).add(message);
    while (waiting != null && IntStream.of(peers).noneMatch(peer -> inboxes.get(peer).isEmpty())) {
      Waiting round = waiting;
      waiting = null;
      round.then().accept(hear(round));
    }
  }

  /** Returns how many rounds are over. */
  public int rounds() {
    return rounds;
  }

  /** Announces words, and goes on with the XOR of everyone's. */
  public void announce(MpcStage stage, long[] words, Consumer<long[]> then) {
    exchange(stage, words, peer -> NOTHING, heard -> then.accept(sum(heard.announced())));
  }

  /** Sends each peer words of its own, and goes on with what each sent. */
  void address(MpcStage stage, IntFunction<long[]> words, Consumer<long[][]> then) {
    exchange(stage, NOTHING, words, heard -> then.accept(heard.addressed()));
  }

  void exchange(
      MpcStage stage, long[] announced, IntFunction<long[]> addressed, Consumer<Heard> then) {
    conduct.alter(stage, NOBODY, announced);
    int[] sizes = new int[parties];
    for (int peer : peers) {
      long[] own = addressed.apply(peer);
      long[] body = announced.length == 0 ? own : join(announced, own);
      conduct.alter(stage, peer, body);
      byte[] message = Arrays.copyOf(view, ECHO_BYTES + body.length * Long.BYTES);
      Words.put(message, ECHO_BYTES, body);
      sizes[peer] = message.length;
      outbox.accept(peer, message);
    }
    waiting = new Waiting(announced, sizes, then);
  }

  /**
   * Announces words that nobody can choose after seeing another's, in two rounds. It goes on with
   * their XOR, and with a coin: 32 bytes that nobody knew before it was bound to its words.
   */
  void commit(MpcStage stage, long[] words, BiConsumer<long[], byte[]> then) {
    conduct.alter(stage, NOBODY, words);
    long[] secret = join(prg.nextLongs(DIGEST_WORDS), words);
    byte[] context = view;
    exchange(
        MpcStage.COMMITMENT,
        commitment(context, self, secret),
        peer -> NOTHING,
        bound -> decommit(context, secret, bound.announced(), then));
  }

  /**
   * Returns a name for one use between two parties. Each party's view has its own random greeting
   * and changes with every round, so no name repeats.
   */
  byte[] salt(String purpose, int from, int to) {
    return new Transcript(purpose).add(view).add(from).add(to).digest();
  }

  void require(boolean holds, MpcCheck check, int culprit) {
    if (!holds && conduct.enforces(check)) {
      throw new CheckFailure(check, culprit);
    }
  }

  void requireEqual(long[] a, long[] b, MpcCheck check, int culprit) {
    require(MessageDigest.isEqual(Words.toBytes(a), Words.toBytes(b)), check, culprit);
  }

  static long[] join(long[] first, long[] second) {
    long[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  static long[] sum(long[][] vectors) {
    long[] sum = new long[vectors[0].length];
    for (long[] vector : vectors) {
      Words.xor(vector, sum);
    }
    return sum;
  }

  private void decommit(
      byte[] context, long[] secret, long[][] commitments, BiConsumer<long[], byte[]> then) {
    exchange(
        MpcStage.DECOMMITMENT,
        secret,
        peer -> NOTHING,
        heard -> {
          for (int peer : peers) {
            long[] opened = commitment(context, peer, heard.announced()[peer]);
            requireEqual(opened, commitments[peer], MpcCheck.COMMITMENT, peer);
          }
          long[] sum = sum(heard.announced());
          then.accept(
              Arrays.copyOfRange(sum, DIGEST_WORDS, sum.length),
              Words.toBytes(Arrays.copyOf(sum, DIGEST_WORDS)));
        });
  }

  /** The party's place is in it, so nobody can cancel another's words by copying them. */
  private static long[] commitment(byte[] context, int party, long[] secret) {
    return Words.fromBytes(
        new Transcript("commitment").add(context).add(party).add(Words.toBytes(secret)).digest());
  }

  private Heard hear(Waiting round) {
    Heard heard = new Heard(new long[parties][], new long[parties][]);
    heard.announced()[self] = round.announced();
    int common = round.announced().length;
    for (int peer : peers) {
      byte[] message = inboxes.get(peer).remove();
      if (message.length != round.sizes()[peer]) {
        throw new CheckFailure(MpcCheck.FORMAT, peer);
      }
      // The peer may be honest, and have been told something else by a third party.
      require(Arrays.equals(message, 0, ECHO_BYTES, view, 0, ECHO_BYTES), MpcCheck.ECHO, NOBODY);
      int own = ECHO_BYTES + common * Long.BYTES;
      heard.announced()[peer] = read(message, ECHO_BYTES, common);
      heard.addressed()[peer] = read(message, own, (message.length - own) / Long.BYTES);
    }
    Transcript next = new Transcript("view").add(view);
    for (long[] words : heard.announced()) {
      next.add(Words.toBytes(words));
    }
    view = next.digest();
    rounds++;
    return heard;
  }

  private static long[] read(byte[] message, int offset, int count) {
    long[] words = new long[count];
    Words.get(message, offset, words, count);
    return words;
  }
}
