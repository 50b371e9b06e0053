package dev.antiphon.protocol.round.internal.user;

import dev.antiphon.protocol.crypto.internal.PeerFaultException;
import dev.antiphon.protocol.law.internal.RoundMemory;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.Roster;
import dev.antiphon.protocol.round.DataOwner;
import dev.antiphon.protocol.round.Inquiry;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import dev.antiphon.protocol.round.internal.wire.RoundIds;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Judges one proposal. It sees the query, the policy, the ledger and the owner's word, and never a
 * cell: so no answer that it gives depends on one.
 */
final class Admission {
  /** The answer to a proposal. */
  sealed interface Verdict {}

  /**
   * The user takes part.
   *
   * @param rows its public number of rows, or where people are protected its cap
   * @param costs whether its report would be a new charge
   */
  record Accepted(Terms terms, Inquiry inquiry, long rows, boolean costs) implements Verdict {}

  /** Its owner has yet to answer. */
  record Deferred() implements Verdict {}

  /**
   * It stays out.
   *
   * @param inquiry what was asked, unless the owner need not hear of it
   * @param chargeNeeded whether the server should learn that a further charge would have to be
   *     allowed
   */
  record Refused(Message.Refuse refusal, @Nullable Inquiry inquiry, boolean chargeNeeded)
      implements Verdict {}

  private final UserContext user;
  private final String round;
  private final String analyst;
  private final String purpose;

  Admission(UserContext user, String round, String analyst, String purpose) {
    this.purpose = purpose;
    this.user = user;
    this.round = round;
    this.analyst = analyst;
  }

  Verdict judge(Message.Proposal proposal, int serverVersion) {
    Roster roster = user.endpoint().roster();
    Inquiry unreadable = Inquiries.unreadable(round, analyst);
    int version = Message.Version.CURRENT.number();
    if (serverVersion != version) {
      return refused(Message.Version.mismatch(version, serverVersion, roster), unreadable);
    }
    Optional<String> tooLong = lackOfMemory(RoundMemory.ofDecoding(proposal.query().length));
    if (tooLong.isPresent()) {
      return refused(tooLong.get(), unreadable);
    }
    Terms terms;
    try {
      terms = new Terms(proposal, user.compiler().apply(proposal), roster);
    } catch (IllegalArgumentException e) {
      return refused("it cannot run the proposal: " + e.getMessage(), unreadable);
    }
    if (!(terms.isOfFit() ? RoundIds.isOfFit(round) : RoundIds.isValid(round))
        || terms.roles.rank(user.endpoint().self()) < 0) {
      throw new PeerFaultException("a proposal for someone else");
    }
    int charge = user.ledger().chargeNumber(round, terms);
    List<String> invited = roster.names(terms.roles.first(terms.roles.size()));
    Inquiry inquiry =
        Inquiries.of(round, analyst, terms, user.policy(), charge)
            .with(new Inquiry.Circumstances(terms.security(), invited, purpose));
    return terms.isPreparation()
        ? preparation(terms, inquiry)
        : query(terms, inquiry, user.ledger().needsConsent(round, terms));
  }

  /** No row is read and no report leaves, so there is nothing for a policy or a ledger to judge. */
  private Verdict preparation(Terms terms, Inquiry inquiry) {
    Optional<String> reason =
        user.owner().isPaused() ? Optional.of("its owner has paused it") : unfit(terms);
    return reason.isPresent()
        ? refused(reason.get(), null)
        : new Accepted(terms, inquiry, 0, false);
  }

  private Verdict query(Terms terms, Inquiry inquiry, boolean costs) {
    if (terms.isNoiseOnly() && user.sink() == null) {
      return refused("it does not give out noise samples", inquiry);
    } else if (user.totals().isDropped(round)) {
      return refused("it no longer has its totals of round " + round + "; use a new id", inquiry);
    }
    Optional<Message.Refuse> objection =
        user.ledger()
            .objection(round, terms)
            .or(() -> unfit(terms).map(reason -> new Message.Refuse(reason, false)));
    if (objection.isPresent()) {
      return new Refused(objection.get(), inquiry, user.ledger().needsUnaskedCharge(round, terms));
    }
    return switch (costs ? user.owner().consent(inquiry) : DataOwner.Consent.GIVEN) {
      case GIVEN -> new Accepted(terms, inquiry, publicRows(terms), costs);
      case AWAITED -> new Deferred();
      case DENIED -> refused("its owner denied the query", inquiry);
      case ASKED_OTHERWISE -> refused("its owner was asked something else under this id", inquiry);
      case TOO_MANY -> refused("too many queries await its owner already", inquiry);
    };
  }

  private long publicRows(Terms terms) {
    if (terms.isNoiseOnly()) {
      return 0;
    }
    return terms.plan.program().unit().protectsPeople()
        ? user.totals().cap(round, user.policy())
        : user.totals().of(round).rows(round);
  }

  /**
   * Judges memory by public numbers, so that running out of it cannot show anything of the table.
   */
  private Optional<String> unfit(Terms terms) {
    long others =
        user.totals().of(round).bytes(terms.plan.program(), publicRows(terms))
            + user.pace().bytes();
    return lackOfMemory(new RoundMemory(terms.plan, terms.security()).ofUser(others))
        .or(
            () ->
                terms.security() == Security.ACTIVE
                    ? user.unchecked().objection(user.endpoint().now())
                    : Optional.empty());
  }

  private static Optional<String> lackOfMemory(long needed) {
    return RoundMemory.shortfall(needed)
        .map(
            heap ->
                "for this query it needs "
                    + heap
                    + "; ask for fewer cells or aggregates, or have it raise its heap");
  }

  private static Refused refused(String reason, @Nullable Inquiry inquiry) {
    return new Refused(new Message.Refuse(reason, false), inquiry, false);
  }
}
