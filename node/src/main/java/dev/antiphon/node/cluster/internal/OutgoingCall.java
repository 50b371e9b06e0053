package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.handler.proxy.HttpProxyHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.resolver.NoopAddressResolverGroup;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** One outgoing connection with pinned TLS, from the name lookup to the reason for its end. */
@SuppressWarnings(
    "FutureReturnValueIgnored") // Every failure closes the channel, and ends the call.
final class OutgoingCall extends ChannelInboundHandlerAdapter {
  private static final int CONNECT_MILLIS = 5_000;

  private final Network.Settings settings;
  private final Topology.Peer to;
  private final Optional<HttpProxy> proxy;
  private final RelayConnection.@Nullable Listener relay;
  private final SSLEngine engine;
  private final CompletableFuture<Void> secured = new CompletableFuture<>();
  private final CompletableFuture<CallFailure> ended = new CompletableFuture<>();

  /**
   * A failure to connect closes the channel too, and may do so before anyone listens for its cause.
   */
  private final CompletableFuture<CallFailure> closed = new CompletableFuture<>();

  private @Nullable CallFailure failure;

  private OutgoingCall(
      Network.Settings settings, PartyId party, RelayConnection.@Nullable Listener relay) {
    this.settings = settings;
    this.relay = relay;
    to = settings.topology().peer(party);
    proxy = relay == null ? Optional.empty() : settings.proxy();
    engine =
        PinnedTls.trusting(settings.key(), List.of(to.certificate()))
            .createClientSSLEngine(to.address().host(), to.address().port());
    if (relay != null) {
      PinnedTls.offer(engine, RelayConnection.PROTOCOL);
    }
  }

  /** Dials the relay. The listener hears only from a server that has the same roster. */
  static OutgoingCall toRelay(
      Network.Settings settings, SocketThread sockets, RelayConnection.Listener listener) {
    return new OutgoingCall(settings, PartyId.SERVER, listener).dial(sockets);
  }

  /** Dials a party as the cluster would, and sends nothing. */
  static OutgoingCall toCluster(Network.Settings settings, SocketThread sockets, PartyId party) {
    return new OutgoingCall(settings, party, null).dial(sockets);
  }

  /** Completes when this end has finished its handshake, which the other may yet refuse. */
  CompletableFuture<Void> secured() {
    return secured;
  }

  CompletableFuture<CallFailure> ended() {
    return ended;
  }

  private OutgoingCall dial(SocketThread sockets) {
    InetSocketAddress first = proxy.map(HttpProxy::address).orElse(to.address()).resolve();
    if (first.isUnresolved()) {
      ended.complete(CallFailure.ofDialling(new UnknownHostException(), to, proxy));
      return this;
    }
    Bootstrap dialler =
        sockets
            .dialler(channel -> setUp(channel, first))
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
            .resolver(NoopAddressResolverGroup.INSTANCE);
    // Behind a proxy, often only the proxy can look up outside names.
    ChannelFuture connected =
        dialler.connect(
            proxy.isEmpty()
                ? first
                : InetSocketAddress.createUnresolved(to.address().host(), to.address().port()));
    connected.addListener(
        done -> {
          if (done.isSuccess()) {
            closed.thenAccept(ended::complete);
          } else {
            ended.complete(CallFailure.ofDialling(done.cause(), to, proxy));
          }
        });
    return this;
  }

  /**
   * This is the last event: the cause of a close, such as a proxy's refusal, can follow the close.
   */
  @Override
  public void channelUnregistered(ChannelHandlerContext context) {
    closed.complete(failure != null ? failure : CallFailure.ofConnection(null, to, proxy));
  }

  private void setUp(Channel channel, InetSocketAddress first) {
    proxy.ifPresent(
        via ->
            channel
                .pipeline()
                .addLast(
                    via.user() == null
                        ? new HttpProxyHandler(first)
                        : new HttpProxyHandler(first, via.user(), via.password())));
    SslHandler tls = new SslHandler(engine);
    // The proxy's own 10 s come first, since its failure says more.
    tls.setHandshakeTimeoutMillis(proxy.isPresent() ? 20_000 : 10_000);
    channel.pipeline().addLast(tls, this);
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (!(event instanceof SslHandshakeCompletionEvent handshake)) {
      return;
    }
    if (!handshake.isSuccess()) {
      exceptionCaught(context, handshake.cause());
    } else if (relay == null) {
      secured.complete(null);
    } else if (RelayConnection.PROTOCOL.equals(engine.getApplicationProtocol())) {
      RelayConnection.over(context.channel(), settings, checkingTheRoster(context, relay));
    } else {
      fail(context, new CallFailure(CallFailure.Stage.TLS, to + " has no relay; upgrade it"));
    }
  }

  private RelayConnection.Listener checkingTheRoster(
      ChannelHandlerContext context, RelayConnection.Listener listener) {
    return new RelayConnection.Listener() {
      @Override
      public void onHeartbeat(RelayConnection connection, RelayHeartbeat heartbeat) {
        if (heartbeat.roster().equals(settings.topology().fingerprint())) {
          listener.onHeartbeat(connection, heartbeat);
        } else {
          String advice = to.name() + " has another roster; compare the fingerprints";
          fail(context, new CallFailure(CallFailure.Stage.ROSTER, advice));
        }
      }

      @Override
      public void onPacket(RelayConnection connection, Packet packet) {
        listener.onPacket(connection, packet);
      }
    };
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail(context, CallFailure.ofConnection(cause, to, proxy));
  }

  private void fail(ChannelHandlerContext context, CallFailure why) {
    // A bare "closed" often comes before its cause.
    if (failure == null || failure.equals(CallFailure.ofConnection(null, to, proxy))) {
      failure = why;
    }
    context.close();
  }
}
