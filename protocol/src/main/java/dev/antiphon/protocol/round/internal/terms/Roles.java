package dev.antiphon.protocol.round.internal.terms;

import dev.antiphon.protocol.law.internal.MaskGraph;
import dev.antiphon.protocol.party.PartyId;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Who does what in an attempt. Participants have ranks from 0 in roster order; the contributors and
 * the holders are the lowest ranks. Its size is a few bits for each user.
 */
public final class Roles {
  private final long[] members;
  private final int[] before;
  private final int size;
  private final int collusion;

  public Roles(BitSet participants, int collusion) {
    members = participants.toLongArray();
    before = new int[members.length + 1];
    for (int w = 0; w < members.length; w++) {
      before[w + 1] = before[w] + Long.bitCount(members[w]);
    }
    size = before[members.length];
    if (participants.get(0) || size < 2 || collusion < 0 || collusion >= size) {
      throw new IllegalArgumentException(
          "an attempt needs two or more users, and a collusion bound below their number");
    }
    this.collusion = collusion;
  }

  public int size() {
    return size;
  }

  public int collusion() {
    return collusion;
  }

  int holders() {
    return (int) Math.min(size, 2L * threshold());
  }

  /** Returns how many holders it takes to open the reports. */
  public int threshold() {
    return collusion + 1;
  }

  /** Returns a party's rank, or -1 if it does not take part. */
  public int rank(PartyId party) {
    int word = party.number() / Long.SIZE;
    long bit = 1L << party.number();
    return word < members.length && (members[word] & bit) != 0
        ? before[word] + Long.bitCount(members[word] & (bit - 1))
        : -1;
  }

  public PartyId at(int rank) {
    int word = 0;
    while (before[word + 1] <= rank) {
      word++;
    }
    long rest = members[word];
    for (int skip = before[word]; skip < rank; skip++) {
      rest &= rest - 1;
    }
    return new PartyId(word * Long.SIZE + Long.numberOfTrailingZeros(rest));
  }

  public List<PartyId> first(int count) {
    return IntStream.range(0, count).mapToObj(this::at).toList();
  }

  public BitSet neighbours(int rank) {
    return MaskGraph.neighbours(rank, size, collusion);
  }
}
