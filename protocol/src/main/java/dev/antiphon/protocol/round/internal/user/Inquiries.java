package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Mu;
import dev.antiphon.protocol.query.schema.PrivacyUnit;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.Policy;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.LogText;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** Words a proposal for the user's owner, in a size that no query can blow up. */
final class Inquiries {
  private static final int MAX_QUERY_LENGTH = 20_000;

  private Inquiries() {}

  static Inquiry of(String round, String analyst, Terms terms, Policy policy, int charge) {
    Mu mu = terms.plan.price().mu();
    List<String> details = new ArrayList<>(terms.query.particulars());
    details.add(unit(terms.plan.program().unit()));
    details.add("mechanism " + terms.plan.mechanism().name());
    if (mu != null) {
      details.add(
          "Gaussian noise at mu "
              + mu
              + ", which is epsilon "
              + mu.epsilonAt(policy.delta()).toPlainString()
              + " at delta "
              + policy.delta());
    }
    if (terms.security() == Security.ACTIVE) {
      details.add("security active");
    }
    if (charge > 1) {
      details.add("charge " + charge + " for this id, since an earlier report may be readable");
    }
    return new Inquiry(
        LogText.line(RoundIds.queryOf(round)),
        terms.queryFingerprint(),
        analyst,
        LogText.line(terms.query.title(), MAX_QUERY_LENGTH),
        details.stream().map(LogText::line).toList(),
        LedgerRules.epsilon(terms, policy),
        mu == null ? null : policy.delta(),
        mu);
  }

  /** Stands for a proposal that makes no sense to this user. */
  static Inquiry unreadable(String round, String analyst) {
    return new Inquiry(
        LogText.line(round), "", analyst, "(not readable)", List.of(), BigDecimal.ZERO);
  }

  private static String unit(PrivacyUnit unit) {
    return unit.protectsPeople()
        ? "protects people by " + unit.person() + ", with at most " + unit.maxRows() + " rows each"
        : "protects rows";
  }
}
