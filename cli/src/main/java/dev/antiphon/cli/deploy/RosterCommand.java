package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Page;
import dev.antiphon.cli.query.Flags;
import dev.antiphon.common.internal.EnumWords;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.protocol.mpc.Security;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code antiphon roster}. */
@Command(
    name = "roster",
    description = "Join cards into the roster that every party pins, and print its fingerprint.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon roster hub.json north.json south.json east.json --out roster.json",
      "  antiphon roster --from roster.json --remove east --out without-east.json",
      "  antiphon roster --show north/roster.json"
    })
public final class RosterCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "CARD",
      description = "The server's card and each user's, or their folders, in any order.")
  List<Path> cards = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "OLD",
      description =
          "Make the next edition of this roster, in its mode and with its bound. Each CARD joins it, or replaces the card of its name.")
  @Nullable Path from;

  @Option(
      names = "--remove",
      paramLabel = "NAME",
      split = ",",
      description = "With --from: the users that leave.")
  List<String> removed = new ArrayList<>();

  @Option(names = "--out", paramLabel = "FILE", description = "Default: roster.json.")
  Path file = Path.of("roster.json");

  @Option(
      names = "--collusion",
      paramLabel = "T",
      description =
          "How many users may pool what they see with the server. Default: as in the roster that it replaces, or else all but one.")
  @Nullable Integer collusion;

  @Option(
      names = "--security",
      paramLabel = "MODE",
      description =
          "passive, or active: the users then demand privacy even from parties that cheat. Default: as in the roster that it replaces, or else passive.")
  @Nullable String security;

  @Option(names = "--show", paramLabel = "FILE", description = "Print a roster that exists.")
  @Nullable Path shown;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    boolean makes = !cards.isEmpty() || from != null;
    if (shown == null ? !makes : makes || collusion != null || security != null) {
      throw new IllegalArgumentException(
          "give either the parties' cards, --from OLD or --show FILE");
    } else if (from == null && !removed.isEmpty()) {
      throw new IllegalArgumentException("--remove needs --from OLD");
    }
    if (shown != null) {
      print(out, "The roster in " + shown, RosterFile.read(shown));
      return 0;
    }
    List<Card> read = cards.stream().map(Card::read).toList();
    RosterFile replaced = Files.exists(file) ? requireRoster(file) : null;
    RosterFile old = from == null ? replaced : RosterFile.read(from);
    RosterFile roster =
        old == null
            ? RosterFile.of(read)
            : from == null
                ? old.withCards(read)
                : old.next(read, removed.stream().map(String::strip).toList());
    if (replaced != null) {
      requireAsStrong(roster, replaced.withCards(roster.cards()));
    }
    roster =
        roster
            .withCollusion(Objects.requireNonNullElse(collusion, roster.collusion()))
            .withSecurity(Flags.choice("--security", security, roster.security()));
    roster.write(file);
    Page page = print(out, "The roster in " + file, roster);
    if (old != null) {
      List<String> changes = roster.changesFrom(old);
      page.items("Changes", changes.isEmpty() ? List.of("none") : changes);
    }
    out.println(
        from == null
            ? "\nCopy it into every party's folder, and compare the fingerprint by telephone."
            : "\nSend it to every party, for antiphon accept, and read out the fingerprint by telephone.");
    return 0;
  }

  /** With --from, the file that is replaced may be a stronger roster than OLD. */
  private void requireAsStrong(RosterFile roster, RosterFile replaced) {
    boolean mode =
        security == null
            && replaced.security() == Security.ACTIVE
            && roster.security() != Security.ACTIVE;
    if (mode || (collusion == null && roster.collusion() < replaced.collusion())) {
      throw new IllegalArgumentException(
          file
              + " is a stronger roster; to replace it, give "
              + (mode ? "--security" : "--collusion"));
    }
  }

  private static RosterFile requireRoster(Path file) {
    try {
      return RosterFile.read(file);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--out replaces only a roster, and " + file + " is not one", e);
    }
  }

  static Page print(PrintWriter out, String title, RosterFile roster) {
    return new Page(out, title)
        .table(
            "<<<",
            roster.cards().stream()
                .map(
                    card ->
                        List.of(
                            card.name(),
                            card.role().toString(),
                            card.listens() ? card.address() : "only dials out"))
                .toList())
        .gap()
        .item("Collusion", roster.collusion() + " of " + roster.roster().userCount() + " users")
        .item("Security", EnumWords.of(roster.security()))
        .item("Fingerprint", roster.fingerprint());
  }
}
