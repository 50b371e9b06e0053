package dev.antiphon.cli.deploy;

import dev.antiphon.node.deploy.Server;
import picocli.CommandLine.Command;

/** {@code antiphon server}. */
@Command(
    name = "server",
    description = "Run the server from its folder, until SIGTERM or Ctrl-C.",
    footerHeading = "%nExample:%n",
    footer = "  antiphon server trial/server")
public final class ServerCommand extends ServiceCommand {
  @Override
  AutoCloseable start() {
    return Server.start(folder);
  }
}
