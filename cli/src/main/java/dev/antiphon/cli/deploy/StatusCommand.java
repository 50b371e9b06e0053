package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.Inspector;
import dev.antiphon.node.http.Status;
import dev.antiphon.protocol.noise.Delta;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code antiphon status}. */
@Command(
    name = "status",
    description = "Show who is connected, and a user's budget. Exit 1 unless running and healthy.",
    footerHeading = "%nExamples:%n",
    footer = {"  antiphon status trial/server", "  antiphon status trial/user-1 --json"})
public final class StatusCommand extends FolderCommand implements Callable<Integer> {
  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() {
    Status status = Inspector.status(folder);
    if (json) {
      out().println(status.toJson());
    } else {
      print(status);
    }
    return status.running() && status.problem() == null ? 0 : 1;
  }

  private void print(Status status) {
    if (status.starting()) {
      new Page(out(), "Status of " + status.name() + ": starting").item("Roster", status.roster());
      return;
    }
    Page page =
        new Page(
            out(),
            "Status of " + status.name() + ": " + (status.running() ? "running" : "stopped"));
    page.item("Version", Objects.requireNonNullElse(status.version(), "before 0.3.0"));
    if (status.problem() != null) {
      page.item("Problem", status.problem());
    }
    if (status.paused()) {
      page.item("Paused", "it refuses every query until antiphon resume");
    }
    if (status.running()) {
      page.item("Present", names(present(status))).item("Absent", names(status.absent()));
      status.brokenLinks().forEach(link -> page.item("Link", link.toString()));
    }
    Status.Budget budget = status.budget();
    if (budget != null) {
      page.item(
          "Budget",
          "%s spent of %s, %s left"
                  .formatted(
                      budget.spent().toPlainString(),
                      budget.total().toPlainString(),
                      budget.remaining().toPlainString())
              + (budget.gaussian() == null ? "" : " for queries with no delta"));
      Status.Gaussian part = budget.gaussian();
      if (part != null) {
        page.item(
            "Gaussian part",
            "%s used of %s at delta %s; mu %s left of %s"
                .formatted(
                    part.used().toPlainString(),
                    part.epsilon().toPlainString(),
                    new Delta(part.delta()),
                    part.muLeft().toPlainString(),
                    part.mu().toPlainString()));
      }
      if (budget.delta() != null) {
        page.item(
            "Guarantee",
            "epsilon "
                + budget.spent().toPlainString()
                + " and delta "
                + budget.delta().toPlainString()
                + ", for all that it has answered");
      }
    }
    if (status.inForce() != null) {
      page.item(
          status.role().equals("server") ? "By default" : "Demands", status.inForce().toString());
    }
    String done = status.role().equals("server") ? " released, " : " paid for, ";
    page.item("Rounds", status.rounds() + done + status.openRounds() + " open")
        .item("Roster", status.roster());
    if (status.nextRoster() != null) {
      page.item("Next roster", status.nextRoster());
    }
  }

  private static List<String> present(Status status) {
    Map<String, String> versions = status.userVersions();
    return status.present().stream()
        .map(name -> versions.containsKey(name) ? name + " (" + versions.get(name) + ")" : name)
        .toList();
  }

  private static String names(List<String> names) {
    return names.isEmpty() ? "nobody" : String.join(", ", names);
  }
}
