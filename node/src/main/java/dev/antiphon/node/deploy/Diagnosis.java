package dev.antiphon.node.deploy;

import dev.antiphon.node.cluster.internal.CallFailure;
import dev.antiphon.node.cluster.internal.CallFailure.Stage;
import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.cluster.internal.HttpProxy;
import dev.antiphon.node.cluster.internal.LinkCheck;
import dev.antiphon.node.cluster.internal.Network;
import dev.antiphon.node.cluster.internal.SocketThread;
import dev.antiphon.node.cluster.internal.Topology;
import dev.antiphon.node.config.internal.FolderLayout;
import dev.antiphon.node.config.internal.NodeSettings;
import dev.antiphon.node.deploy.Finding.Level;
import dev.antiphon.node.http.Status;
import dev.antiphon.node.http.UnreachableException;
import dev.antiphon.node.http.internal.CertificateTerm;
import dev.antiphon.node.http.internal.HttpsKey;
import dev.antiphon.node.input.Table;
import dev.antiphon.node.sql.SqlQuery;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.schema.ColumnSchema;
import dev.antiphon.protocol.query.schema.StrayCells;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The checks of {@code antiphon doctor}. It dials only the roster's addresses and the proxy. */
final class Diagnosis {
  /** A few outliers are what bounds are for. */
  private static final double NOTABLE_SHARE = 0.01;

  private final Consumer<Finding> findings;

  Diagnosis(Consumer<Finding> findings) {
    this.findings = findings;
  }

  void run(Path path) {
    Optional<CheckedFolder> checked =
        attempt(
            "Folder",
            () -> {
              FolderLayout layout = FolderLayout.of(path);
              CheckedFolder read = new CheckedFolder(layout, layout.readCommon());
              read.requireAddress();
              return read;
            });
    if (checked.isEmpty()) {
      return;
    }
    CheckedFolder folder = checked.get();
    report("Folder", Level.OK, "the keys and the settings fit the roster " + folder.fingerprint());
    checkNextRoster(folder);
    folder
        .settings
        .https()
        .flatMap(files -> attempt("HTTPS", () -> new HttpsKey(files).term()))
        .ifPresent(this::checkCertificate);
    boolean usable = folder.self.isServer() || checkData(FolderLayout.of(path));
    Optional<Status> status =
        usable ? attempt("Party", () -> Inspector.status(path)) : Optional.empty();
    status.ifPresent(known -> checkParty(folder, known));
    // A stopped server has no relay to call, and its users rightly wait for it.
    boolean relayDue = !folder.self.isServer() || status.filter(Status::running).isPresent();
    attempt("Proxy", folder::network).ifPresent(network -> checkNetwork(network, relayDue));
    status.stream()
        .flatMap(known -> known.brokenLinks().stream())
        .forEach(
            link -> report("Link", link.relayed() ? Level.WARNING : Level.FAILED, link.toString()));
  }

  private boolean checkData(FolderLayout layout) {
    Optional<NodeSettings> read = attempt("Policy", () -> NodeSettings.read(layout.settings()));
    read.flatMap(
            settings ->
                attempt(
                    "Data",
                    () ->
                        Table.load(
                            settings.data(),
                            settings.columns(),
                            warning -> report("Data", Level.WARNING, warning))))
        .flatMap(table -> attempt("Data", () -> strayCells(read.orElseThrow())))
        .ifPresent(
            strays -> {
              report("Data", Level.OK, "the file fits the policy");
              strays.forEach(findings);
            });
    return read.isPresent();
  }

  /** Returns a finding for each column that has cells outside its keys or its bounds. */
  static List<Finding> strayCells(NodeSettings settings) {
    List<ColumnSchema> limited =
        settings.limits().schema().columns().stream()
            .filter(column -> column.bounds() != null || !column.keys().isEmpty())
            .filter(column -> !column.name().equals(SqlQuery.SITE))
            .toList();
    List<StrayCells> counts = limited.stream().map(StrayCells::new).toList();
    int[] places =
        limited.stream().mapToInt(column -> settings.columns().indexOf(column.column())).toArray();
    if (!limited.isEmpty()) {
      settings
          .data()
          .read(
              settings.columns(),
              row -> {
                for (int i = 0; i < places.length; i++) {
                  counts.get(i).add(row, places[i]);
                }
              });
    }
    List<Finding> found = new ArrayList<>();
    for (int i = 0; i < places.length; i++) {
      String name = limited.get(i).name();
      StrayCells count = counts.get(i);
      stray(
              name,
              count.unlisted(),
              "are none of its keys, so groups leave them out",
              "recode the file to the keys")
          .ifPresent(found::add);
      String advice = "check the units and any codes for a gap, and recode the file";
      stray(name, count.below(), "are below its min, and are clamped", advice)
          .ifPresent(found::add);
      stray(name, count.above(), "are above its max, and are clamped", advice)
          .ifPresent(found::add);
    }
    return found;
  }

  private static Optional<Finding> stray(String column, double share, String what, String advice) {
    if (share == 0) {
      return Optional.empty();
    }
    String percent =
        share < 0.001 ? "under 0.1%" : String.format(Locale.ROOT, "%.1f%%", 100 * share);
    String fact = "%s of the cells of %s %s".formatted(percent, column, what);
    return Optional.of(
        share < NOTABLE_SHARE
            ? new Finding("Cells", Level.OK, fact)
            : new Finding(
                "Cells",
                Level.WARNING,
                fact
                    + "; "
                    + advice
                    + ". Never fit keys or bounds to the data: every analyst can read them"));
  }

  private void checkNextRoster(CheckedFolder folder) {
    Optional<CheckedFolder> next =
        folder.nextRoster().flatMap(accepted -> attempt("Next roster", folder::underNext));
    next.ifPresent(after -> report("Next roster", Level.OK, after.fingerprint() + " is accepted"));
    if (folder.hasNewerKeys()) {
      report(
          "Keys",
          Level.WARNING,
          "the old keys are in use until "
              + (next.filter(after -> !after.hasNewerKeys()).isPresent()
                  ? "the switch"
                  : "a roster has the new card.json"));
    }
  }

  private void checkCertificate(CertificateTerm term) {
    Instant now = Instant.now();
    term.warning(now)
        .ifPresentOrElse(
            warning -> report("HTTPS", term.isInvalid(now) ? Level.FAILED : Level.WARNING, warning),
            () -> report("HTTPS", Level.OK, "the certificate is valid until " + term.end()));
  }

  private void checkParty(CheckedFolder folder, Status status) {
    String problem = status.problem();
    if (problem != null) {
      report("Party", Level.FAILED, problem);
    } else {
      String state = status.running() ? "running" : status.starting() ? "starting" : "stopped";
      report("Party", Level.OK, status.name() + " is " + state);
    }
    Status.InForce demanded = status.inForce();
    if (demanded != null && !folder.self.isServer()) {
      report("Policy", Level.OK, "it demands " + demanded);
      Demands.against(folder.roster, demanded).forEach(findings);
    }
    if (status.paused()) {
      report("Party", Level.WARNING, "it is paused, and refuses every query until antiphon resume");
    }
    Optional<HostPort> bind = folder.settings.bind();
    bind.flatMap(HostPort::loopbackWarning).ifPresent(why -> report("Port", Level.WARNING, why));
    if (!status.running() && !status.starting()) {
      bind.ifPresent(address -> checkPort(address, "network.bind"));
      checkPort(folder.settings.http(), "http.bind");
    }
  }

  private void checkPort(HostPort address, String setting) {
    try (SocketThread sockets = new SocketThread("antiphon-check")) {
      attempt("Port", () -> sockets.listen(address, setting, caller -> {}))
          .ifPresent(free -> report("Port", Level.OK, address + " is free for " + setting));
    }
  }

  private void checkNetwork(Network.Settings network, boolean relayDue) {
    Topology topology = network.topology();
    try (LinkCheck check = new LinkCheck(network)) {
      boolean relayWorks = relayDue && checkRelay(network, check.relay());
      Map<PartyId, CompletableFuture<Optional<CallFailure>>> direct = new LinkedHashMap<>();
      List<PartyId> others =
          topology.parties().stream().filter(party -> !party.equals(topology.self())).toList();
      for (PartyId party : others) {
        // With no proxy, the call to the relay has tried the server's port already.
        boolean untried = !party.isServer() || network.proxy().isPresent();
        if (network.bind().isPresent() && topology.peer(party).listens() && untried) {
          direct.put(party, check.direct(party));
        }
      }
      for (PartyId party : others) {
        Topology.Peer peer = topology.peer(party);
        CompletableFuture<Optional<CallFailure>> call = direct.get(party);
        boolean present = relayWorks && (party.isServer() || check.present().contains(party));
        if (call != null) {
          String fallBack = present ? "; until then the relay carries this link" : "";
          call.join()
              .ifPresentOrElse(
                  failure -> report("Link", Level.WARNING, failure.advice() + fallBack),
                  () -> report("Link", Level.OK, peer + " answers directly"));
        } else if (present && !party.isServer()) {
          report("Link", Level.OK, peer.name() + " is reached through the relay");
        } else if (relayWorks && !party.isServer()) {
          report("Link", Level.WARNING, peer.name() + " is absent; start it, or run doctor there");
        }
      }
    }
  }

  private boolean checkRelay(Network.Settings network, Optional<CallFailure> failure) {
    Topology.Peer server = network.topology().peer(PartyId.SERVER);
    Optional<HttpProxy> proxy = network.proxy();
    for (Stage stage : Stage.values()) {
      String check =
          stage == Stage.TLS
              ? "TLS"
              : stage.name().charAt(0) + stage.name().substring(1).toLowerCase(Locale.ROOT);
      if (failure.isPresent() && failure.get().stage() == stage) {
        // Many a NAT does not let a machine dial its own outside address.
        boolean own = network.topology().self().isServer();
        report(check, own ? Level.WARNING : Level.FAILED, failure.get().advice());
        return false;
      }
      report(
          check,
          Level.OK,
          switch (stage) {
            case LOOKUP -> {
              HostPort first = proxy.map(HttpProxy::address).orElse(server.address());
              yield first.host() + " has an address";
            }
            case PROXY ->
                proxy.map(via -> via + " allows CONNECT to the server").orElse("none is used");
            case CONNECTION -> server + " takes connections";
            case TLS -> "each end has the certificate that the other pins";
            case ROSTER -> server.name() + " has the same fingerprint";
          });
    }
    return true;
  }

  private <T> Optional<T> attempt(String check, Supplier<T> work) {
    try {
      return Optional.of(work.get());
    } catch (IllegalArgumentException | UnreachableException e) {
      report(check, Level.FAILED, String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  private void report(String check, Level level, String message) {
    findings.accept(new Finding(check, level, message));
  }
}
