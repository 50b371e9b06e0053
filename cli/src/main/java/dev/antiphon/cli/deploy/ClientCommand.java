package dev.antiphon.cli.deploy;

import dev.antiphon.node.http.ApiClient;
import java.io.PrintWriter;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command that asks the server, by its folder or from anywhere by its address. */
abstract class ClientCommand {
  @Parameters(
      index = "0",
      paramLabel = "DIR|URL",
      description =
          "The server's folder, or its address. An address needs a token in ANTIPHON_TOKEN; ANTIPHON_CA may name a PEM file of the certificates to trust.")
  String server = "";

  @Spec @Nullable CommandSpec spec;

  final PrintWriter out() {
    return Objects.requireNonNull(spec).commandLine().getOut();
  }

  final PrintWriter err() {
    return Objects.requireNonNull(spec).commandLine().getErr();
  }

  final boolean isFolder() {
    if (server.matches("[\\w.-]+:\\d+/?") && !Files.exists(Path.of(server))) {
      throw new IllegalArgumentException(
          "an address starts with https:// or http://, as in https://" + server);
    }
    return !server.matches("(?s)[A-Za-z]+://.*");
  }

  final ApiClient client() {
    if (isFolder()) {
      return ApiClient.of(Path.of(server));
    }
    URI address;
    try {
      address = new URI(server);
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException("the address must look like https://HOST:PORT", e);
    }
    String token =
        environment("ANTIPHON_TOKEN")
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "set ANTIPHON_TOKEN to your token; the server's operator makes one with"
                            + " antiphon analyst add"));
    ApiClient client = ApiClient.of(address, token);
    if (address.getScheme().equals("http")
        && !address.getHost().matches("localhost|127(\\.\\d+){3}|\\[::1]")) {
      err().println("antiphon: warning: http:// sends your token in the clear; use https://");
    }
    return environment("ANTIPHON_CA").map(Path::of).map(client::trusting).orElse(client);
  }

  private static Optional<String> environment(String name) {
    return Optional.ofNullable(System.getenv(name)).map(String::strip).filter(s -> !s.isEmpty());
  }
}
