package dev.antiphon.node.cluster.internal;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import java.util.List;

/**
 * Passes what a member sends to the server's port on to Pekko, which listens on loopback. Artery's
 * connections carry data one way only.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failure closes both connections.
final class ClusterTunnel extends ChannelInboundHandlerAdapter {
  private final Channel inner;

  private ClusterTunnel(Channel inner) {
    this.inner = inner;
  }

  static void open(Channel outer, HostPort pekko, TlsKey key, SocketThread sockets) {
    SslHandler tls =
        new SslHandler(
            PinnedTls.trusting(key, List.of(key.certificate()))
                .createClientSSLEngine(pekko.host(), pekko.port()));
    ChannelInboundHandlerAdapter backPressure =
        new ChannelInboundHandlerAdapter() {
          @Override
          public void channelWritabilityChanged(ChannelHandlerContext context) {
            outer.config().setAutoRead(context.channel().isWritable());
          }

          @Override
          public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
          }
        };
    ChannelFuture connected =
        sockets
            .dialler(channel -> channel.pipeline().addLast(tls, backPressure))
            .connect(pekko.resolve());
    Channel inner = connected.channel();
    outer
        .pipeline()
        .addBefore(outer.pipeline().lastContext().name(), null, new ClusterTunnel(inner));
    tls.handshakeFuture().addListener(done -> inner.flush());
    inner.closeFuture().addListener(closed -> outer.close());
    // A Farewell may still wait for the inner handshake.
    outer
        .closeFuture()
        .addListener(closed -> tls.handshakeFuture().addListener(done -> inner.close()));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    inner.write(bytes);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (inner.isActive()) {
      inner.flush();
    }
  }
}
