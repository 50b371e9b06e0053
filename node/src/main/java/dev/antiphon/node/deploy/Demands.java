package dev.antiphon.node.deploy;

import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.store.internal.Database;
import dev.antiphon.node.store.internal.LedgerMemory;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.round.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The mode and the collusion bound that a node demands. Its policy has the last word. Where that is
 * silent, it is the strongest that the roster has or the ledger remembers, so that only the owner
 * can lower either.
 */
record Demands(NodeSettings settings, Security security, int collusion) {
  static Demands of(NodeSettings settings, RosterFile roster, Database ledger) {
    Optional<LedgerMemory.Required> earlier = new LedgerMemory(ledger).required();
    Security mode =
        earlier.filter(LedgerMemory.Required::active).isPresent()
            ? Security.ACTIVE
            : roster.security();
    int bound =
        Math.max(roster.collusion(), earlier.map(LedgerMemory.Required::collusion).orElse(0));
    return new Demands(
        settings, settings.security().orElse(mode), settings.minCollusion().orElse(bound));
  }

  /** Writes them into the ledger, and any change of the policy into the owner's log. */
  void remember(Database ledger) {
    new LedgerMemory(ledger)
        .require(
            new LedgerMemory.Required(settings.written(), security == Security.ACTIVE, collusion));
  }

  Policy policy() {
    return settings.policy(collusion, security);
  }

  Status.InForce inForce(RosterFile roster) {
    return new Status.InForce(
        EnumWords.of(security),
        Math.min(collusion, roster.roster().userCount() - 1),
        settings.minUsers());
  }

  /** Returns the limits in force, and then whatever of them does not go with the roster. */
  String inWords(RosterFile roster) {
    Status.InForce demanded = inForce(roster);
    return Stream.concat(
            Stream.of(settings.limitsInWords(demanded.collusion(), security)),
            against(roster, demanded).stream().map(Finding::message))
        .collect(Collectors.joining("; "));
  }

  /** Returns where a node's demands and a roster part ways. */
  static List<Finding> against(RosterFile roster, Status.InForce demanded) {
    List<Finding> findings = new ArrayList<>();
    int users = roster.roster().userCount();
    if (users < demanded.minUsers()) {
      findings.add(
          new Finding(
              "Policy",
              Finding.Level.FAILED,
              "the roster has %s users and policy.min-users is %s, so the node refuses every query"
                  .formatted(users, demanded.minUsers())));
    }
    List<String> warnings = new ArrayList<>();
    if (!demanded.security().equals(EnumWords.of(roster.security()))) {
      warnings.add(
          roster.security() == Security.PASSIVE
              ? "the roster is passive, and the node refuses every query that is not active; only policy.security = passive lowers that"
              : "the roster is active, but policy.security lets passive queries through");
    }
    if (demanded.collusion() > roster.collusion()) {
      warnings.add(
          "the roster's collusion bound is %1$s, and the node refuses a query below %2$s; only policy.min-collusion = %1$s lowers that"
              .formatted(roster.collusion(), demanded.collusion()));
    } else if (demanded.collusion() < roster.collusion()) {
      warnings.add(
          "the roster's collusion bound is %s, but policy.min-collusion lets %s through"
              .formatted(roster.collusion(), demanded.collusion()));
    }
    warnings.forEach(
        warning -> findings.add(new Finding("Policy", Finding.Level.WARNING, warning)));
    return findings;
  }
}
