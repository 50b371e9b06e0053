package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.antiphon.node.http.internal.HttpApi.Admission;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's connection: a request at a time, each bounded in size and in time. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the connection.
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {
  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);
  private static final Duration TO_SEND = Duration.ofSeconds(10);
  private static final Duration TO_RECEIVE = Duration.ofMinutes(10);
  private static final Duration BETWEEN_REQUESTS = Duration.ofSeconds(30);

  /** Only the console's own files run, and no string can be turned into markup or a script. */
  private static final String CONTENT_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'; trusted-types 'none'";

  private enum Phase {
    IDLE,
    READING,
    /** The request is refused. A sender that was cut off would see a reset, and not the reply. */
    DRAINING,
    ANSWERING
  }

  private final BiFunction<HttpRequest, HttpHeaders, Admission> admit;
  private final BodyBudget bodies;
  private Phase phase = Phase.IDLE;
  private Future<?> deadline = CompletableFuture.completedFuture(null);
  private HttpHeaders replyHeaders = new DefaultHttpHeaders();
  private ByteArrayOutputStream body = new ByteArrayOutputStream();
  private Admission.@Nullable Admitted admitted;
  private boolean keepAlive;

  HttpConnection(BiFunction<HttpRequest, HttpHeaders, Admission> admit, BodyBudget bodies) {
    this.admit = admit;
    this.bodies = bodies;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    startReading(context);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    startReading(context);
  }

  private void startReading(ChannelHandlerContext context) {
    if (phase == Phase.IDLE) {
      phase = Phase.READING;
      closeAfter(context, TO_SEND);
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    startReading(context);
    if (part.decoderResult().isFailure()) {
      context.close();
    } else if (phase == Phase.ANSWERING) {
      // HTTP has a client send again whatever it pipelined and got no answer to.
      keepAlive = false;
      context.channel().config().setAutoRead(false);
    } else if (part instanceof HttpRequest request && phase == Phase.READING) {
      onHead(context, request);
    } else if (part instanceof HttpContent content) {
      onContent(context, content);
    }
  }

  private void onHead(ChannelHandlerContext context, HttpRequest request) {
    keepAlive = HttpUtil.isKeepAlive(request) && request.protocolVersion().isKeepAliveDefault();
    replyHeaders = new DefaultHttpHeaders();
    Admission admission = admit.apply(request, replyHeaders);
    if (admission instanceof Admission.Refused refused) {
      refuse(context, refused.reply());
    } else if (HttpUtil.getContentLength(request, 0L) > HttpApi.MAX_BODY_BYTES) {
      refuseAsTooLarge(context);
    } else {
      admitted = (Admission.Admitted) admission;
      if (HttpUtil.is100ContinueExpected(request)) {
        context.writeAndFlush(
            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
      }
    }
  }

  private void onContent(ChannelHandlerContext context, HttpContent content) {
    if (phase == Phase.READING && admitted != null && admitted.keepsBody()) {
      int size = body.size() + content.content().readableBytes();
      if (size > HttpApi.MAX_BODY_BYTES) {
        refuseAsTooLarge(context);
      } else if (!bodies.grow(body.size(), size)) {
        refuse(
            context,
            Reply.error(
                503, "overloaded", "too many large requests are under way; send this one again"));
      } else {
        body.writeBytes(ByteBufUtil.getBytes(content.content()));
      }
    }
    if (!(content instanceof LastHttpContent)) {
      return;
    }
    if (phase == Phase.DRAINING || admitted == null) {
      context.close();
      return;
    }
    phase = Phase.ANSWERING;
    deadline.cancel(false);
    int size = body.size();
    admitted
        .answer()
        .apply(body.toByteArray())
        .thenAcceptAsync(
            reply -> {
              bodies.release(size);
              answer(context, reply);
            },
            context.executor());
    body = new ByteArrayOutputStream();
  }

  private void dropBody() {
    bodies.release(body.size());
    body = new ByteArrayOutputStream();
  }

  private void refuseAsTooLarge(ChannelHandlerContext context) {
    refuse(context, Reply.error(413, "too-large", HttpApi.TOO_LARGE));
  }

  private void refuse(ChannelHandlerContext context, Reply reply) {
    phase = Phase.DRAINING;
    dropBody();
    keepAlive = false;
    context.writeAndFlush(response(reply));
  }

  private void answer(ChannelHandlerContext context, Reply reply) {
    closeAfter(context, TO_RECEIVE);
    context
        .writeAndFlush(response(reply))
        .addListener(
            written -> {
              if (written.isSuccess() && keepAlive) {
                phase = Phase.IDLE;
                closeAfter(context, BETWEEN_REQUESTS);
              } else {
                deadline.cancel(false);
                context.close();
              }
            });
  }

  private FullHttpResponse response(Reply reply) {
    byte[] bytes = (reply.body().stripTrailing() + "\n").getBytes(UTF_8);
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(reply.code()),
            Unpooled.wrappedBuffer(bytes));
    response
        .headers()
        .set(replyHeaders)
        .set(HttpHeaderNames.CONTENT_TYPE, reply.type())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, bytes.length)
        .set("x-content-type-options", "nosniff")
        .set("referrer-policy", "no-referrer")
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, CONTENT_POLICY)
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store");
    HttpUtil.setKeepAlive(response, keepAlive);
    return response;
  }

  private void closeAfter(ChannelHandlerContext context, Duration limit) {
    deadline.cancel(false);
    deadline =
        context.executor().schedule(() -> context.close(), limit.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      // A client that has only stopped writing still gets its answer.
      keepAlive = false;
      if (phase != Phase.ANSWERING) {
        context.close();
      }
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    dropBody();
    deadline.cancel(false);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("a client's connection failed", cause);
    context.close();
  }
}
