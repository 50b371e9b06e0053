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
      "  antiphon roster --show north/roster.json"
    })
public final class RosterCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "CARD",
      description = "The server's card and each user's, or their folders, in any order.")
  List<Path> cards = new ArrayList<>();

  @Option(names = "--out", paramLabel = "FILE", description = "Default: roster.json.")
  Path file = Path.of("roster.json");

  @Option(
      names = "--collusion",
      paramLabel = "T",
      description = "How many users may pool what they see with the server. Default: all but one.")
  @Nullable Integer collusion;

  @Option(
      names = "--security",
      paramLabel = "MODE",
      description =
          "passive (default), or active: the users then demand privacy even from parties that cheat.")
  @Nullable String security;

  @Option(names = "--show", paramLabel = "FILE", description = "Print a roster that exists.")
  @Nullable Path shown;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    if (shown == null
        ? cards.isEmpty()
        : !cards.isEmpty() || collusion != null || security != null) {
      throw new IllegalArgumentException("give either the parties' cards or --show FILE");
    }
    if (shown != null) {
      print(out, "The roster in " + shown, RosterFile.read(shown));
      return 0;
    }
    List<Card> read = cards.stream().map(Card::read).toList();
    RosterFile roster =
        (collusion == null ? RosterFile.of(read) : RosterFile.of(read, collusion))
            .withSecurity(Flags.choice("--security", security, Security.PASSIVE));
    if (Files.exists(file)) {
      requireRoster(file);
    }
    roster.write(file);
    print(out, "The roster in " + file, roster);
    out.println("\nCopy it into every party's folder, and compare the fingerprint by telephone.");
    return 0;
  }

  private static void requireRoster(Path file) {
    try {
      RosterFile.read(file);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--out replaces only a roster, and " + file + " is not one", e);
    }
  }

  static void print(PrintWriter out, String title, RosterFile roster) {
    new Page(out, title)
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
