package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Page;
import dev.antiphon.node.deploy.Inspector;
import dev.antiphon.node.http.ApiClient;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** {@code antiphon reload}. */
@Command(
    name = "reload",
    description =
        "Have a running node read its data and its policy again. If they fail their check, the old ones stay.",
    footerHeading = "%nExample:%n",
    footer = "  antiphon reload trial/user-1")
public final class ReloadCommand extends FolderCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    ApiClient.of(folder).reload();
    Page page = new Page(out(), "The node has taken the new data and policy.");
    out().flush();
    DoctorCommand.print(Inspector.checkCells(folder), page);
    return 0;
  }
}
