package dev.antiphon.protocol.round.internal.noise;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.law.internal.JointLaw;
import dev.antiphon.protocol.law.internal.NoiseBlock;
import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.terms.Terms;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A contributor's shares of noise made ahead. They live in memory, and each is taken once. */
public final class NoiseStock {
  private static final int MAX_PLANS = 16;

  /** Stock serves only the plan's circuit, and the contributors and the mode that made it. */
  private record Key(Circuit circuit, List<PartyId> contributors, Security security) {
    Key(Terms terms, NoiseBlock noise) {
      this(((JointLaw) noise.law()).circuit(), terms.contributors(), terms.security());
    }
  }

  /** What is left of the surplus of one attempt. */
  private record Surplus(String name, long[] shares) {}

  private final Map<Key, Surplus> stock = new LinkedHashMap<>();

  /**
   * Names the shares that {@link #take} would give for every block, or returns "" if any has too
   * few. Two contributors give the same name exactly when their shares are of the same samples.
   */
  public String offer(Terms terms) {
    if (stock.isEmpty() || terms.plan.contributors() == 0) {
      return "";
    }
    StringJoiner names = new StringJoiner(" ");
    for (NoiseBlock noise : terms.plan.blocks()) {
      Surplus surplus = enough(terms, noise);
      if (surplus == null) {
        return "";
      }
      names.add(surplus.name() + "/" + surplus.shares().length);
    }
    return names.toString();
  }

  /** Removes a share for each total of a block, for good. */
  long[] take(Terms terms, NoiseBlock noise) {
    Surplus surplus = enough(terms, noise);
    if (surplus == null) {
      throw new PeerFaultException("there is no such stock");
    }
    put(
        terms,
        noise,
        surplus.name(),
        Arrays.copyOfRange(surplus.shares(), noise.length(), surplus.shares().length));
    return Arrays.copyOf(surplus.shares(), noise.length());
  }

  /** Replaces the stock for a block's plan. */
  void put(Terms terms, NoiseBlock noise, String name, long[] shares) {
    Key key = new Key(terms, noise);
    stock.remove(key);
    if (shares.length > 0) {
      stock.put(key, new Surplus(name, shares));
    }
    if (stock.size() > MAX_PLANS) {
      stock.remove(stock.keySet().iterator().next());
    }
  }

  private @Nullable Surplus enough(Terms terms, NoiseBlock noise) {
    Surplus surplus = stock.get(new Key(terms, noise));
    return surplus == null || surplus.shares().length < noise.length() ? null : surplus;
  }
}
