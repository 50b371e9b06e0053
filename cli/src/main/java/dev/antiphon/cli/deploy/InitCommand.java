package dev.antiphon.cli.deploy;

import dev.antiphon.cli.FileOptions;
import dev.antiphon.cli.query.Flags;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.config.RosterFile;
import dev.antiphon.node.config.Trial;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.noise.Delta;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code antiphon init}. */
@Command(
    name = "init",
    description = "Make a trial federation on this machine, with a file's rows dealt out evenly.",
    sortOptions = false,
    footerHeading = "%nExample:%n",
    footer = "  antiphon init trial --users 3 --data config/example.csv --budget 100 --relay")
public final class InitCommand extends FolderCommand implements Callable<Integer> {
  @Option(
      names = "--data",
      required = true,
      paramLabel = "FILE",
      description = "The rows: a file, or a JDBC URL with --query.")
  String data = "";

  @Option(names = "--users", paramLabel = "N", description = "How many users. Default: 3.")
  int users = 3;

  @Option(
      names = "--collusion",
      paramLabel = "T",
      description = "How many users may pool what they see with the server. Default: N-1.")
  @Nullable Integer collusion;

  @Option(
      names = "--security",
      paramLabel = "MODE",
      description =
          "passive (default), or active: the users then demand privacy even from parties that cheat.")
  @Nullable String security;

  @Option(
      names = "--budget",
      paramLabel = "E",
      description = "Each user's total epsilon. Default: 100.")
  String budget = "100";

  @Option(
      names = "--gaussian-budget",
      paramLabel = "E",
      description = "The part of that for queries with a delta. Default: none.")
  @Nullable String gaussianBudget;

  @Option(
      names = "--delta",
      paramLabel = "D",
      description = "The delta of that part, such as 1e-6.")
  @Nullable String delta;

  @Option(
      names = "--person",
      paramLabel = "COLUMN",
      description = "Protect people, by this column of ids. Each person's rows go to one user.")
  String person = "";

  @Option(
      names = "--relay",
      description = "Make users that only dial out, so that the server relays their packets.")
  boolean relay;

  @Mixin FileOptions file = new FileOptions();

  @Override
  public Integer call() {
    if (FileOptions.isStream(data)) {
      throw new IllegalArgumentException("--data must be a file, since it is read more than once");
    }
    RosterFile roster = create();
    RosterCommand.print(out(), "A trial federation in " + folder, roster);
    out().println("\nStart each party, in any order:\n");
    roster
        .cards()
        .forEach(
            card ->
                out()
                    .printf(
                        "  antiphon %s %s &%n",
                        card.role() == Role.SERVER ? "server" : "node",
                        quoted(folder.resolve(card.name()))));
    return 0;
  }

  private RosterFile create() {
    int bound = collusion == null ? users - 1 : collusion;
    BigDecimal total = number("--budget", budget);
    Security mode = Flags.choice("--security", security, Security.PASSIVE);
    String part = gaussianBudget;
    String beside = delta;
    if (part == null && beside == null) {
      return Trial.create(folder, users, bound, file.open(data), total, person, relay, mode);
    } else if (part == null || beside == null) {
      throw new IllegalArgumentException("--gaussian-budget and --delta go together");
    }
    return Trial.create(
        folder,
        users,
        bound,
        file.open(data),
        total,
        person,
        relay,
        mode,
        number("--gaussian-budget", part),
        Flags.blame("--delta", () -> Delta.of(beside)));
  }

  /** Keeps a path one word when it is pasted into a shell. */
  private static String quoted(Path path) {
    String text = path.toString();
    return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
