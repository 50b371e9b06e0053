package dev.antiphon.protocol.round.internal.store;

import dev.antiphon.protocol.round.GaussianAccount;
import dev.antiphon.protocol.round.Holding;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.LedgerEntry;
import dev.antiphon.protocol.round.UserStore;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A user's state in maps. */
public final class MemoryUserStore implements UserStore {
  private final Map<String, LedgerEntry> entries = new HashMap<>();
  private final Map<String, Holding> holdings = new HashMap<>();
  private final Map<Integer, GaussianAccount> accounts = new TreeMap<>();
  private BigDecimal spent = BigDecimal.ZERO;

  @Override
  public BigDecimal spent() {
    return spent;
  }

  @Override
  public List<GaussianAccount> gaussianAccounts() {
    return List.copyOf(accounts.values());
  }

  @Override
  public Optional<LedgerEntry> entry(String round) {
    return Optional.ofNullable(entries.get(round));
  }

  @Override
  public void put(LedgerEntry entry) {
    LedgerEntry old = entries.put(entry.round(), entry);
    spent = spent.add(entry.epsilon()).subtract(old == null ? BigDecimal.ZERO : old.epsilon());
  }

  @Override
  public void put(LedgerEntry charge, Inquiry inquiry, GaussianAccount account) {
    put(charge);
    accounts.put(account.number(), account);
  }

  @Override
  public void put(Holding holding) {
    holdings.put(holding.round(), holding);
  }

  @Override
  public Optional<Holding> holding(String round) {
    return Optional.ofNullable(holdings.get(round));
  }

  @Override
  public void dropHolding(String round) {
    holdings.remove(round);
  }
}
