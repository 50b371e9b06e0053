package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Tries a party's connections as it would make them, and disturbs none that it has. */
public final class LinkCheck implements AutoCloseable {
  /** In TLS 1.3 a caller hears that it is refused only after its own handshake has ended. */
  private static final long REFUSAL_MILLIS = 1500;

  private final Network.Settings settings;
  private final SocketThread sockets = new SocketThread("antiphon-check");
  private volatile Set<PartyId> present = Set.of();

  public LinkCheck(Network.Settings settings) {
    this.settings = settings;
  }

  /** Calls the relay, and returns what failed. */
  public Optional<CallFailure> relay() {
    CompletableFuture<Optional<CallFailure>> heard = new CompletableFuture<>();
    OutgoingCall call =
        OutgoingCall.toRelay(
            settings,
            sockets,
            new RelayConnection.Listener() {
              @Override
              public void onHeartbeat(RelayConnection connection, RelayHeartbeat heartbeat) {
                present = heartbeat.parties();
                heard.complete(Optional.empty());
              }

              @Override
              public void onPacket(RelayConnection connection, Packet packet) {}
            });
    return heard.applyToEither(call.ended().thenApply(Optional::of), either -> either).join();
  }

  /** Returns the users that the server had when {@link #relay} called it. */
  public Set<PartyId> present() {
    return present;
  }

  /** Calls a party that listens, and completes with what failed. */
  public CompletableFuture<Optional<CallFailure>> direct(PartyId party) {
    OutgoingCall call = OutgoingCall.toCluster(settings, sockets, party);
    return call.secured()
        .thenApplyAsync(
            secured -> Optional.<CallFailure>empty(),
            CompletableFuture.delayedExecutor(REFUSAL_MILLIS, TimeUnit.MILLISECONDS))
        .applyToEither(call.ended().thenApply(Optional::of), either -> either);
  }

  @Override
  public void close() {
    sockets.close();
  }
}
