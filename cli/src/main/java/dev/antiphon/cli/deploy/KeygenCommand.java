package dev.antiphon.cli.deploy;

import dev.antiphon.cli.Page;
import dev.antiphon.node.config.Card;
import dev.antiphon.node.config.PartyFolder;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.http.ApiClient;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code antiphon keygen}. */
@Command(
    name = "keygen",
    description = "Make one party's folder: its keys, its public card and its ledger.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  antiphon keygen north",
      "  antiphon keygen annex --address annex.example.org:7400",
      "  antiphon keygen hub --server --address hub.example.org:7400"
    })
public final class KeygenCommand extends FolderCommand implements Callable<Integer> {
  @Option(names = "--server", description = "Make the server, not a user.")
  boolean server;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The name that releases use. Default: the folder's.")
  @Nullable String name;

  @Option(
      names = "--address",
      paramLabel = "HOST:PORT",
      description =
          "Where the others will dial this party. Without it a user only dials out, and a server gets a free loopback port.")
  @Nullable String address;

  @Option(
      names = "--reissue",
      description = "Keep the keys, and rewrite the card with network.advertised, to move a party.")
  boolean reissue;

  @Option(
      names = "--rotate",
      description = "Make new keys and a new card, and keep the ledger, the log and the releases.")
  boolean rotate;

  @Override
  public Integer call() {
    Card card = reissue || rotate ? reissued() : created();
    Page page =
        new Page(out(), "The folder of " + card)
            .item(
                "Card",
                folder.resolve("card.json") + " is public: send it to whoever makes the roster");
    if (rotate) {
      page.item(
              "Keys",
              "the old ones stay in use until this party has a roster with the new card. Until then, --rotate writes the same card again")
          .item(
              "Token",
              "if "
                  + folder.resolve("token")
                  + " has leaked too, put another random line in it and restart the party");
    } else if (!reissue) {
      page.item("Secret", "everything else stays on this machine");
      page.item(
          "API",
          ApiClient.of(folder).address()
              + " serves the console too, once the party runs; its token is in "
              + folder.resolve("token"));
      if (!server) {
        page.item(
            "Next",
            "complete the policy in "
                + folder.resolve("node.conf")
                + "; antiphon policy FILE drafts one");
      }
    }
    return 0;
  }

  private Card reissued() {
    if (server || name != null || address != null || (reissue && rotate)) {
      throw new IllegalArgumentException(
          (rotate ? "--rotate" : "--reissue")
              + " takes no other flag; the new address comes from network.advertised");
    }
    return rotate ? PartyFolder.rotateKeys(folder) : PartyFolder.reissueCard(folder);
  }

  private Card created() {
    Role role = server ? Role.SERVER : Role.USER;
    Path last = folder.toAbsolutePath().normalize().getFileName();
    String chosen = name != null ? name : String.valueOf(last);
    if (address != null) {
      return PartyFolder.create(folder, role, chosen, address);
    }
    return server
        ? PartyFolder.create(folder, role, chosen)
        : PartyFolder.createRelayed(folder, chosen);
  }
}
