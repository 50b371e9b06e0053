package dev.antiphon.protocol.round;

import dev.antiphon.protocol.round.internal.store.MemoryUserStore;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/**
 * A user's durable state. A write must survive a crash once it has returned, and any failure is a
 * {@link StorageException}.
 */
public interface UserStore {
  /** Returns a store that lasts as long as the object, and so enforces no lasting budget. */
  static UserStore inMemory() {
    return new MemoryUserStore();
  }

  /** Returns the exact sum of all entries' epsilons. */
  BigDecimal spent();

  /** Returns a round's entry. */
  Optional<LedgerEntry> entry(String round);

  /** Adds a round's entry, or replaces it. A further charge replaces it with a higher epsilon. */
  void put(LedgerEntry entry);

  /** Puts the entry of a new charge, and may keep what was asked with it: both or neither. */
  default void put(LedgerEntry charge, Inquiry inquiry) {
    put(charge);
  }

  /**
   * Returns the Gaussian accounts that charges have fixed. Their epsilons are not in {@link
   * #spent}.
   */
  default List<GaussianAccount> gaussianAccounts() {
    return List.of();
  }

  /**
   * Puts the entry of a new Gaussian charge and adds or replaces its account, by its number: both
   * or neither. A store that does not keep accounts fails, and its user answers no Gaussian query.
   */
  default void put(LedgerEntry charge, Inquiry inquiry, GaussianAccount account) {
    throw new StorageException("this store keeps no Gaussian accounts", null);
  }

  /**
   * Puts the entry of a released round, and may keep its release with it.
   *
   * @param release what the server sent as {@link Release#toJson}, unchecked
   */
  default void put(LedgerEntry released, String release) {
    put(released);
  }

  /** Adds a round's holding, or replaces it. */
  void put(Holding holding);

  /** Returns a round's holding. */
  Optional<Holding> holding(String round);

  /** Removes a round's holding, if there is one. It must never come back. */
  void dropHolding(String round);
}
