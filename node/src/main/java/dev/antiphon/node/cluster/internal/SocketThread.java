package dev.antiphon.node.cluster.internal;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One thread that serves many sockets, so that their handlers share state without locks. */
public final class SocketThread implements AutoCloseable {
  private static final int STOP_SECONDS = 5;

  private final EventLoopGroup group;

  public SocketThread(String name) {
    group =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory(name), NioIoHandler.newFactory());
  }

  /**
   * Starts listening, and returns the real address.
   *
   * @param setting the name under which the operator chose the address
   */
  public InetSocketAddress listen(HostPort bind, String setting, Consumer<Channel> onAccept) {
    InetSocketAddress address = bind.resolve();
    ChannelFuture bound =
        new ServerBootstrap()
            .group(group)
            .channel(NioServerSocketChannel.class)
            .childHandler(initializer(onAccept))
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String why = address.isUnresolved() ? "no such host" : bound.cause().getMessage();
      throw new IllegalArgumentException(
          "cannot listen on %s: %s (see %s)".formatted(bind, why, setting), bound.cause());
    }
    return address;
  }

  /** Prepares an outgoing connection. */
  Bootstrap dialler(Consumer<Channel> setUp) {
    return new Bootstrap().group(group).channel(NioSocketChannel.class).handler(initializer(setUp));
  }

  public EventLoop loop() {
    return group.next();
  }

  private static ChannelInitializer<Channel> initializer(Consumer<Channel> setUp) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        setUp.accept(channel);
      }
    };
  }

  /** Closes every socket. */
  @Override
  public void close() {
    group
        .shutdownGracefully(0, STOP_SECONDS, TimeUnit.SECONDS)
        .awaitUninterruptibly(STOP_SECONDS, TimeUnit.SECONDS);
  }
}
