package dev.antiphon.protocol.estimate.internal;

import dev.antiphon.protocol.law.internal.Price;
import dev.antiphon.protocol.law.internal.RoundPlan;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import java.util.Locale;
import java.util.OptionalDouble;

/** The promise of a round, in words. */
final class Guarantee {
  private Guarantee() {}

  static String inWords(RoundPlan plan, Security security) {
    PrivacyUnit unit = plan.program().unit();
    String each = unit.protectsPeople() ? "each person" : "each row";
    boolean active = security == Security.ACTIVE;
    return (plan.collusion() == 0
            ? "Whatever the server " + (active ? "does, " : "sees, ") + each
            : String.format(
                Locale.ROOT,
                "Even if the server and any %,d of the %,d users %s, %s held by another user",
                plan.collusion(),
                plan.users(),
                active ? "cheat together" : "pool all they see",
                each))
        + (" has " + privacy(plan))
        + (active
            ? " for each charge on its user's ledger, except with probability 2^-40 an attempt, provided that its user's policy requires active security and this collusion bound. A cheater can still spoil the result."
            : ", provided that every party follows the protocol.")
        + (unit.protectsPeople()
            ? " A person is all the rows with one "
                + unit.person()
                + " at one user, added or removed, so one who is at k users gets k times "
                + (plan.price().gaussian().isPresent() ? "mu" : "epsilon")
                + " and counts k times. Row counts stay secret."
            : "");
  }

  private static String privacy(RoundPlan plan) {
    OptionalDouble delta = plan.log2Delta();
    Price price = plan.price();
    String privacy = "differential privacy at epsilon " + price.epsilon();
    if (price.gaussian().isPresent()) {
      return privacy + " and delta " + price.delta() + " (Gaussian, with mu " + price.mu() + ")";
    }
    return delta.isEmpty()
        ? "pure " + privacy
        : privacy + " and delta 2^" + (long) Math.ceil(delta.getAsDouble());
  }
}
