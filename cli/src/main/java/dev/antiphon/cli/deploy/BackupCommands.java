package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.Backup;
import dev.antiphon.node.deploy.Restoration;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that save a party's folder, and bring it back. */
public final class BackupCommands {
  private BackupCommands() {}

  /** {@code antiphon backup}. */
  @Command(
      name = "backup",
      description = "Save a party's keys, settings and store in one file. It may be running.",
      footerHeading = "%nExample:%n",
      footer = "  antiphon backup trial/user-1 user-1.zip")
  public static final class Save extends FolderCommand implements Callable<Integer> {
    @Parameters(index = "1", paramLabel = "FILE", description = "The new zip file.")
    Path file = Path.of("");

    @Override
    public Integer call() {
      Backup.write(folder, file);
      new Page(out(), "The backup in " + file)
          .item("Secret", "it has the party's keys, so guard it as you do the folder")
          .item("Left out", "the data, the token, key shares, and any file outside the folder");
      return 0;
    }
  }

  /** {@code antiphon restore}. */
  @Command(
      name = "restore",
      description =
          "Make a party's folder from a backup. It voids tokens and approvals, and closes unfinished rounds for good.",
      sortOptions = false,
      footerHeading = "%nExample:%n",
      footer = "  antiphon restore west-2 west.zip --spent 1.1")
  public static final class Restore extends FolderCommand implements Callable<Integer> {
    @Parameters(index = "1", paramLabel = "FILE", description = "The backup.")
    Path file = Path.of("");

    @Option(
        names = "--spent",
        paramLabel = "E",
        description =
            "For a user: all that it had spent when its ledger was lost, as status and the metric spent_epsilon gave it.")
    @Nullable String spent;

    @Option(
        names = "--gaussian-used",
        paramLabel = "N=E",
        description = "And for each Gaussian account, by its number, the epsilon that was used.")
    List<String> used = new ArrayList<>();

    @Override
    public Integer call() {
      if (spent == null && !used.isEmpty()) {
        throw new IllegalArgumentException("--gaussian-used needs --spent");
      }
      Restoration.Restored restored =
          Restoration.restore(file, folder, spent == null ? null : spending(spent));
      Page page = new Page(out(), "Restored " + restored.card()).item("Backup of", restored.time());
      if (!restored.kept().isEmpty()) {
        page.item("Kept", "the folder's own " + String.join(", ", restored.kept()));
      }
      page.item("Closed", "every round and fit that was unfinished then");
      if (spent == null) {
        page.item(
            "Analysts",
            "every token is void, and what each had spent is as it was then; antiphon analyst add makes new tokens");
      } else {
        page.item("Spent", spent)
            .item("Approvals", "all are void")
            .item(
                "Paused",
                "the policy may be older than your last; check it and the data, and run antiphon resume");
      }
      page.item(
          "Roster",
          "if it has changed since, accept the current one and run antiphon switch before anything else");
      page.item("Never", "run the old folder again");
      return 0;
    }

    private Restoration.Spending spending(String total) {
      Map<Integer, BigDecimal> accounts = new HashMap<>();
      for (String account : used) {
        String[] parts = account.split("=", 2);
        if (parts.length < 2
            || !parts[0].matches("[0-9]{1,9}")
            || accounts.put(Integer.valueOf(parts[0]), number("--gaussian-used", parts[1]))
                != null) {
          throw new IllegalArgumentException(
              "--gaussian-used takes each account once, as in 1=2.5; not '" + account + "'");
        }
      }
      return new Restoration.Spending(number("--spent", total), accounts);
    }
  }
}
