package dev.antiphon.cli.deploy;

import dev.antiphon.node.deploy.Node;
import picocli.CommandLine.Command;

/** {@code antiphon node}. */
@Command(
    name = "node",
    description = "Run a user's node from its folder, until SIGTERM or Ctrl-C.",
    footerHeading = "%nExample:%n",
    footer = "  antiphon node trial/user-1")
public final class NodeCommand extends ServiceCommand {
  @Override
  AutoCloseable start() {
    return Node.start(folder);
  }
}
