package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.Finding;
import dev.antiphon.node.deploy.Inspector;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** {@code antiphon doctor}. */
@Command(
    name = "doctor",
    description =
        "Check a party's folder and its connections, and say what to change. It spends nothing.",
    footerHeading = "%nExample:%n",
    footer = "  antiphon doctor trial/user-1")
public final class DoctorCommand extends FolderCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    Page page = new Page(out(), "Checks of " + folder);
    out().flush();
    List<Finding> findings = Inspector.diagnose(folder);
    print(findings, page);
    return findings.stream().anyMatch(finding -> finding.level() == Finding.Level.FAILED) ? 1 : 0;
  }

  static void print(List<Finding> findings, Page page) {
    for (Finding finding : findings) {
      String verdict =
          switch (finding.level()) {
            case OK -> "ok: ";
            case WARNING -> "WARNING: ";
            case FAILED -> "FAILED: ";
          };
      page.item(finding.check(), verdict + finding.message());
    }
  }
}
