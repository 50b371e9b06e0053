package dev.antiphon.node.cluster.internal;

import dev.antiphon.protocol.party.Packet;
import dev.antiphon.protocol.party.PartyId;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.timeout.ReadTimeoutHandler;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Either end of a user's connection to the relay, once TLS has proved who both are. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing follows a close.
final class RelayConnection extends SimpleChannelInboundHandler<ByteBuf> {
  /** The name by which a TLS handshake asks for the relay, and not for the cluster. */
  static final String PROTOCOL = "antiphon-relay/1";

  private static final int HEARTBEAT = -1;
  private static final int HEADER_BYTES = 2 * Integer.BYTES;

  /** About what a queued frame takes on the heap beside its bytes. */
  private static final int FRAME_OVERHEAD = 256;

  /** Is called on the socket's thread. */
  interface Listener {
    void onHeartbeat(RelayConnection connection, RelayHeartbeat heartbeat);

    void onPacket(RelayConnection connection, Packet packet);
  }

  private final Channel channel;
  private final int partyCount;
  private final Listener listener;
  private final AtomicInteger queued = new AtomicInteger();

  private RelayConnection(Channel channel, int partyCount, Listener listener) {
    this.channel = channel;
    this.partyCount = partyCount;
    this.listener = listener;
  }

  /** Takes a channel over. Errors, silence among them, go on to the channel's last handler. */
  static RelayConnection over(Channel channel, Network.Settings settings, Listener listener) {
    RelayConnection connection =
        new RelayConnection(channel, settings.topology().peers().size(), listener);
    String tls = channel.pipeline().context(SslHandler.class).name();
    String last = channel.pipeline().lastContext().name();
    channel
        .pipeline()
        // Any byte is a sign of life: on a slow link a whole frame takes long.
        .addBefore(
            tls,
            null,
            new ReadTimeoutHandler(settings.patience().toMillis(), TimeUnit.MILLISECONDS))
        .addAfter(tls, null, new FlushConsolidationHandler(Long.SIZE, true))
        .addBefore(
            last,
            null,
            new LengthFieldBasedFrameDecoder(
                HEADER_BYTES + Packet.MAX_BYTES, 0, Integer.BYTES, 0, Integer.BYTES))
        .addBefore(last, null, connection);
    return connection;
  }

  /** Queues a packet, or drops it if this many bytes are already waiting. It never blocks. */
  void offer(Packet packet, int limit) {
    offer(packet.to().number(), packet.bytes(), limit);
  }

  void offer(RelayHeartbeat heartbeat, int limit) {
    offer(HEARTBEAT, heartbeat.bytes(partyCount), limit);
  }

  private void offer(int address, byte[] bytes, int limit) {
    if (queued.get() < limit && channel.isActive()) {
      int cost = bytes.length + FRAME_OVERHEAD;
      queued.addAndGet(cost);
      byte[] header =
          ByteBuffer.allocate(HEADER_BYTES)
              .putInt(Integer.BYTES + bytes.length)
              .putInt(address)
              .array();
      channel
          .writeAndFlush(Unpooled.wrappedBuffer(header, bytes))
          .addListener(written -> queued.addAndGet(-cost));
    }
  }

  int queuedBytes() {
    return queued.get();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf frame) {
    int address = frame.readInt();
    byte[] bytes = ByteBufUtil.getBytes(frame);
    if (address == HEARTBEAT) {
      listener.onHeartbeat(this, RelayHeartbeat.read(bytes, partyCount));
    } else {
      listener.onPacket(this, new Packet(new PartyId(address), bytes));
    }
  }

  void close() {
    channel.close();
  }
}
