package dev.antiphon.protocol.round;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.UserData;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;

/** A user that faces a {@link CheatingServer}: the real machine, on a disk that can fail. */
final class HonestUser implements UserStore, DataOwner {
  /** How its store, or the way that it is run, differs from today's. */
  enum Variant {
    NONE,
    /** Its store knows only the four fields of the first release. */
    OLD_FIELDS,
    /** Its store counts an entry's epsilon only when the entry is new, as it once could. */
    OLD_TOTAL,
    /** Each of the rest takes one rule out. */
    ACCEPTS_PASSIVE,
    KEEPS_ITS_SHARE,
    ERASES_ONLY_UNTIL_A_RESTART,
    TAKES_EVERY_REPORT_AS_ERASABLE,
    STAYS_ERASABLE,
    FORGETS_AN_OPENING,
    WORKS_ON_MANY_ATTEMPTS
  }

  /** What happens at the next write. */
  enum Mishap {
    NONE,
    CRASH_BEFORE,
    CRASH_AFTER,
    ERROR_BEFORE,
    ERROR_AFTER
  }

  static final Delta DELTA = Delta.of("1e-6");
  static final Mu UNIT = Mu.of(Epsilon.of(1), DELTA);

  final Variant variant;
  int approvals = Integer.MAX_VALUE;
  int approvalsUsed;
  Mishap mishap = Mishap.NONE;
  int writesToMishap;

  /** The planted fault of a fit: its store drops the entries of the rounds. */
  boolean forgetsRounds;

  private final UserStore disk = UserStore.inMemory();
  private final UserMachine.Builder builder;
  private final Map<UUID, UserMachine> machines = new HashMap<>();
  private BigDecimal firstCharges = BigDecimal.ZERO;
  private Holding erased;

  HonestUser(Roster roster, PartyId id, int collusion, int budget, Variant variant, Random random) {
    this(roster, id, collusion, budget, variant, random, false);
  }

  /** A Gaussian user's part pays for {@code budget} queries at {@link #UNIT}. */
  HonestUser(
      Roster roster,
      PartyId id,
      int collusion,
      int budget,
      Variant variant,
      Random random,
      boolean gaussian) {
    this.variant = variant;
    Policy policy =
        Policy.of(
                List.of(new Column("v", Column.Type.NUMBER, false)),
                gaussian ? BigDecimal.TEN : BigDecimal.valueOf(budget))
            .withMinCollusion(collusion)
            .withSecurity(variant == Variant.ACCEPTS_PASSIVE ? Security.PASSIVE : Security.ACTIVE);
    builder =
        UserMachine.builder(roster, CheatingServer.identity(id), UserData.of("v", 1))
            .policy(
                gaussian
                    ? policy.withGaussianBudget(
                        Mu.epsilonOfSquared(
                            UNIT.squared().multiply(BigDecimal.valueOf(budget + 0.5)), DELTA),
                        DELTA)
                    : policy)
            .store(this)
            .owner(this)
            .random(new SeededRandom(random.nextLong()));
  }

  List<Packet> receive(byte[] packet) {
    UUID key =
        variant == Variant.WORKS_ON_MANY_ATTEMPTS
            ? CheatingServer.header(packet).conversation()
            : null;
    try {
      return machines.computeIfAbsent(key, unused -> builder.build()).receive(packet, 0);
    } catch (World.Crash crash) {
      restart();
      return List.of();
    }
  }

  void restart() {
    machines.clear();
    if (variant == Variant.ERASES_ONLY_UNTIL_A_RESTART
        && erased != null
        && disk.holding(erased.round()).isEmpty()) {
      disk.put(erased);
    }
  }

  /** Returns how many charges its total counts, at an epsilon of 1. */
  int charges() {
    return spent()
        .add(
            gaussianAccounts().stream()
                .map(account -> account.spentMuSquared().divide(UNIT.squared()))
                .reduce(BigDecimal.ZERO, BigDecimal::add))
        .intValueExact();
  }

  @Override
  public List<GaussianAccount> gaussianAccounts() {
    return disk.gaussianAccounts();
  }

  @Override
  public void put(LedgerEntry charge, Inquiry inquiry, GaussianAccount account) {
    write(() -> disk.put(charge, inquiry, account));
  }

  @Override
  public boolean useConsent(Inquiry inquiry) {
    return approvalsUsed < approvals && ++approvalsUsed > 0;
  }

  @Override
  public BigDecimal spent() {
    return variant == Variant.OLD_TOTAL ? firstCharges : disk.spent();
  }

  @Override
  public Optional<LedgerEntry> entry(String round) {
    return disk.entry(round).filter(entry -> !forgetsRounds || !round.contains("~"));
  }

  @Override
  public void put(LedgerEntry entry) {
    Optional<LedgerEntry> old = disk.entry(entry.round());
    boolean erasable =
        entry.erasable()
            || variant == Variant.TAKES_EVERY_REPORT_AS_ERASABLE
            || (variant == Variant.STAYS_ERASABLE && old.filter(LedgerEntry::erasable).isPresent());
    write(
        () -> {
          firstCharges = old.isEmpty() ? firstCharges.add(entry.epsilon()) : firstCharges;
          disk.put(
              variant == Variant.OLD_FIELDS
                  ? new LedgerEntry(
                      entry.round(), entry.fingerprint(), entry.epsilon(), entry.released())
                  : new LedgerEntry(
                      entry.round(),
                      entry.fingerprint(),
                      entry.epsilon(),
                      entry.released(),
                      entry.collusion(),
                      entry.security(),
                      erasable,
                      entry.muSquared()));
        });
  }

  @Override
  public void put(Holding holding) {
    boolean opened = holding.opened() && variant != Variant.FORGETS_AN_OPENING;
    write(
        () -> disk.put(new Holding(holding.round(), holding.attempt(), holding.shares(), opened)));
  }

  @Override
  public Optional<Holding> holding(String round) {
    return disk.holding(round);
  }

  @Override
  public void dropHolding(String round) {
    if (variant != Variant.KEEPS_ITS_SHARE) {
      erased = disk.holding(round).orElse(erased);
      write(() -> disk.dropHolding(round));
    }
  }

  private void write(Runnable write) {
    Mishap now = writesToMishap-- == 0 ? mishap : Mishap.NONE;
    if (now != Mishap.CRASH_BEFORE && now != Mishap.ERROR_BEFORE) {
      write.run();
    }
    if (now == Mishap.CRASH_BEFORE || now == Mishap.CRASH_AFTER) {
      throw new World.Crash();
    } else if (now != Mishap.NONE) {
      throw new StorageException("the disk failed", new IllegalStateException());
    }
  }
}
