package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.PartyId;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The server's one port, which the relay and the cluster share. It finishes the TLS handshake
 * itself, so a stranger reaches neither, and holds few bytes for a few seconds.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing follows a close.
final class ServerPort {
  static final int MAX_HANDSHAKES = 512;

  private static final Logger LOG = LoggerFactory.getLogger(ServerPort.class);
  private static final int HANDSHAKE_BYTES = 16 << 10;

  private final PinnedTls tls;
  private final Map<Certificate, PartyId> owners = new HashMap<>();
  private final BiConsumer<PartyId, Channel> toRelay;
  private final Consumer<Channel> toCluster;
  private final Set<Channel> unproven = new LinkedHashSet<>();

  /** Keeps the handshakes' signatures off the thread that relays. It ends when it is idle. */
  private final ThreadPoolExecutor signer =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_HANDSHAKES),
          task -> new Thread(task, "antiphon-handshake"));

  ServerPort(
      Network.Settings settings,
      BiConsumer<PartyId, Channel> toRelay,
      Consumer<Channel> toCluster) {
    this.toRelay = toRelay;
    this.toCluster = toCluster;
    Topology topology = settings.topology();
    topology.parties().forEach(party -> owners.put(topology.peer(party).certificate(), party));
    tls =
        PinnedTls.trusting(
            settings.key(), owners.keySet().stream().map(X509Certificate.class::cast).toList());
  }

  void accept(Channel channel) {
    // The oldest gives way, or strangers who only hold connections open would keep members out.
    if (unproven.size() >= MAX_HANDSHAKES) {
      Channel oldest = unproven.iterator().next();
      unproven.remove(oldest);
      oldest.pipeline().firstContext().close();
    }
    unproven.add(channel);
    channel.closeFuture().addListener(closed -> unproven.remove(channel));
    SSLEngine engine = tls.createServerSSLEngine("", 0);
    PinnedTls.offer(engine, RelayConnection.PROTOCOL);
    channel.pipeline().addLast(new ReadLimit(), new SslHandler(engine, signer), new Sorter(engine));
  }

  /** Stops reading after a handshake's worth, since TLS buffers whatever comes while it signs. */
  private static final class ReadLimit extends ChannelDuplexHandler {
    private int bytes;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      bytes += ((ByteBuf) message).readableBytes();
      context.channel().config().setAutoRead(bytes < HANDSHAKE_BYTES);
      context.fireChannelRead(message);
    }

    @Override
    public void read(ChannelHandlerContext context) {
      if (bytes < HANDSHAKE_BYTES) {
        context.read();
      }
    }
  }

  /** Hands a member's connection on. It stays last in the pipeline, to close it on any error. */
  private final class Sorter extends ChannelInboundHandlerAdapter {
    private final SSLEngine engine;

    Sorter(SSLEngine engine) {
      this.engine = engine;
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event)
        throws SSLPeerUnverifiedException {
      Channel channel = context.channel();
      if (event instanceof SslHandshakeCompletionEvent handshake
          && handshake.isSuccess()
          && unproven.remove(channel)) {
        channel.pipeline().remove(ReadLimit.class);
        channel.config().setAutoRead(true);
        if (RelayConnection.PROTOCOL.equals(engine.getApplicationProtocol())) {
          Certificate presented = engine.getSession().getPeerCertificates()[0];
          toRelay.accept(Objects.requireNonNull(owners.get(presented)), channel);
        } else {
          toCluster.accept(channel);
        }
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LOG.debug("a connection failed", cause);
      context.close();
    }
  }
}
