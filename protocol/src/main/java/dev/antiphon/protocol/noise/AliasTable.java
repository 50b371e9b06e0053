package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.mpc.Wire;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A law on the numbers below a power of two, by Walker's alias method. A uniform column gives its
 * own number if a uniform number of {@code bits} bits is below its threshold, and its alias if not.
 * The circuit and {@link #masses} read the same constants, so a certificate need not trust {@link
 * #of}.
 *
 * @param columns from 2 to 64 of them
 */
record AliasTable(int bits, List<Column> columns) {
  /** The products of a column's bits are summed in groups of this many, which outputs share. */
  private static final int GROUP = 5;

  record Column(BigInteger threshold, int alias) {}

  AliasTable {
    columns = List.copyOf(columns);
    int size = columns.size();
    if (size < 2 || size > Long.SIZE || Integer.bitCount(size) != 1) {
      throw new IllegalArgumentException("a table has 2, 4, 8, 16, 32 or 64 columns");
    }
    for (Column column : columns) {
      if (column.threshold().shiftRight(bits).signum() != 0
          || column.alias() < 0
          || column.alias() >= size) {
        throw new IllegalArgumentException("a threshold or an alias does not fit its bits");
      }
    }
  }

  /** Returns a table whose masses follow the weights, each to about {@code 2^-bits} of a column. */
  static AliasTable of(List<Enclosure> weights, int bits) {
    int size = weights.size();
    BigInteger full = BigInteger.ONE.shiftLeft(bits);
    BigInteger total =
        weights.stream().map(Enclosure::low).reduce(BigInteger.ZERO, BigInteger::add);
    // Rounding the running sum, and not each mass, makes the masses fill the columns exactly.
    BigInteger[] unplaced = new BigInteger[size];
    BigInteger sum = BigInteger.ZERO;
    BigInteger before = BigInteger.ZERO;
    for (int k = 0; k < size; k++) {
      sum = sum.add(weights.get(k).low());
      BigInteger through = sum.multiply(BigInteger.valueOf(size)).shiftLeft(bits).divide(total);
      unplaced[k] = through.subtract(before);
      before = through;
    }
    Column[] columns = new Column[size];
    List<Integer> open = new ArrayList<>(IntStream.range(0, size).boxed().toList());
    while (!open.isEmpty()) {
      open.sort(Comparator.comparing(k -> unplaced[k]));
      int heavy = open.get(open.size() - 1);
      int light = open.remove(0);
      if (unplaced[light].equals(full)) {
        columns[light] = new Column(BigInteger.ZERO, light);
      } else {
        columns[light] = new Column(unplaced[light], heavy);
        unplaced[heavy] = unplaced[heavy].subtract(full.subtract(unplaced[light]));
      }
    }
    return new AliasTable(bits, List.of(columns));
  }

  /** Returns the number of bits in a sample. */
  int width() {
    return Integer.numberOfTrailingZeros(columns.size());
  }

  /** Returns the exact probability of each number. */
  List<Enclosure> masses() {
    BigInteger[] counts = new BigInteger[columns.size()];
    Arrays.setAll(counts, k -> columns.get(k).threshold());
    for (Column column : columns) {
      BigInteger rest = BigInteger.ONE.shiftLeft(bits).subtract(column.threshold());
      counts[column.alias()] = counts[column.alias()].add(rest);
    }
    return Arrays.stream(counts).map(count -> Enclosure.dyadic(count, bits + width())).toList();
  }

  /**
   * Writes one sample on fresh inputs, and returns its bits, the least significant first.
   *
   * <p>The uniform number XOR the threshold is uniform too, so the inputs are the places where the
   * two differ. The number is below if the threshold has a one at the highest such place.
   *
   * @param apart how many high places are compared beside the rest; each costs one more AND gate,
   *     and up to half of the places, saves one layer
   */
  List<Wire> sample(CircuitBuilder builder, int apart) {
    List<Wire> column = builder.inputs(width());
    List<Wire> differs = builder.inputs(bits);
    Lookup lookup = new Lookup(builder, column);
    List<Wire> threshold = lookup.read(columns.stream().map(Column::threshold).toList(), bits);
    List<Wire> alias =
        lookup.read(columns.stream().map(c -> BigInteger.valueOf(c.alias())).toList(), width());

    int split = bits - apart;
    Wire low = isBelow(builder, differs.subList(0, split), threshold.subList(0, split));
    Wire high = isBelow(builder, differs.subList(split, bits), threshold.subList(split, bits));
    Wire tie = builder.all(differs.subList(split, bits).stream().map(builder::not).toList());
    Wire below = builder.xor(high, builder.and(tie, low));
    return IntStream.range(0, width())
        .mapToObj(i -> builder.select(below, column.get(i), alias.get(i)))
        .toList();
  }

  private static Wire isBelow(CircuitBuilder builder, List<Wire> differs, List<Wire> threshold) {
    Wire below = builder.constant(false);
    for (int i = 0; i < differs.size(); i++) {
      below = builder.select(differs.get(i), threshold.get(i), below);
    }
    return below;
  }

  /**
   * Reads public constants at a secret index. Every function of the index is an XOR of products of
   * its bits, so only those products cost AND gates: 57, in three layers, for six bits.
   */
  private static final class Lookup {
    private final CircuitBuilder builder;

    /** Entry {@code m} is the product of the index's bits that are set in {@code m}. */
    private final List<Wire> products;

    private final Map<Long, Wire> sums = new HashMap<>();

    Lookup(CircuitBuilder builder, List<Wire> index) {
      this.builder = builder;
      products = new ArrayList<>(Collections.nCopies(1 << index.size(), builder.constant(true)));
      for (int m = 1; m < products.size(); m++) {
        int half = m & ((1 << (index.size() / 2)) - 1);
        int part = half == 0 || half == m ? Integer.lowestOneBit(m) : half;
        products.set(
            m,
            part == m
                ? index.get(Integer.numberOfTrailingZeros(m))
                : builder.and(products.get(part), products.get(m ^ part)));
      }
    }

    List<Wire> read(List<BigInteger> constants, int bits) {
      // By Moebius inversion, a product's coefficient is the XOR of the constants at its subsets.
      List<Wire> wires = new ArrayList<>();
      for (int bit = 0; bit < bits; bit++) {
        long terms = 0;
        for (int m = 0; m < products.size(); m++) {
          for (int subset = 0; subset <= m; subset++) {
            terms ^= (subset & m) == subset && constants.get(subset).testBit(bit) ? 1L << m : 0;
          }
        }
        Wire wire = builder.constant(false);
        for (int first = 0; first < products.size(); first += GROUP) {
          wire = builder.xor(wire, sum(terms & (((1L << GROUP) - 1) << first)));
        }
        wires.add(wire);
      }
      return wires;
    }

    /** An XOR needs no message, but it takes memory, so no sum is written twice. */
    private Wire sum(long terms) {
      Wire wire = terms == 0 ? builder.constant(false) : sums.get(terms);
      if (wire == null) {
        Wire first = products.get(Long.numberOfTrailingZeros(terms));
        wire = builder.xor(first, sum(terms & (terms - 1)));
        sums.put(terms, wire);
      }
      return wire;
    }
  }
}
