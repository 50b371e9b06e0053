package dev.antiphon.node.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.antiphon.node.cluster.internal.HostPort;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HttpApiTest {
  private static final String TOKEN = "Authorization: Bearer secret\r\n";
  private static final String HEALTH = "GET /health HTTP/1.1\r\nConnection: close\r\n\r\n";

  private final HostPort address = HostPort.freeOnLoopback(1).get(0);
  private final CompletableFuture<Reply> later = new CompletableFuture<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private final List<Socket> sockets = new ArrayList<>();
  private final HttpApi api =
      new HttpApi(
          address,
          Optional.empty(),
          "secret",
          token -> Optional.empty(),
          List.of(
              new Route("GET", "/health", none -> Reply.json(200, "well").now()),
              new Route("GET", "/later", none -> later),
              new Route(
                  "POST",
                  "/v1/later",
                  body -> {
                    waiting.incrementAndGet();
                    return later;
                  }),
              new Route("POST", "/v1/echo", body -> Reply.json(200, "<" + body + ">").now())));

  @AfterEach
  void stop() throws IOException {
    api.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Test
  void clientsThatHangUpEarlyFreeTheirPlaces() throws IOException {
    for (int i = 0; i < 1100; i++) {
      send("GET /later HTTP/1.1\r\n\r\n").close();
      send("POST /v1/echo HTTP/1.1\r\n" + TOKEN + "Content-Length: 9\r\n\r\nhalf").close();
    }
    later.complete(Reply.json(200, "late"));
    await().atMost(Duration.ofSeconds(30)).until(() -> ask(HEALTH).endsWith("well\n"));
  }

  @Test
  void stalledClientsDelayNobodyAndAreLimitedInNumber() throws IOException {
    String half = "POST /v1/echo HTTP/1.1\r\n" + TOKEN + "Content-Length: 2\r\n\r\na";
    Socket first = send(half);
    for (int i = 0; i < 100; i++) {
      send(i % 2 == 0 ? half : "GET /hea");
    }
    assertThat(ask(HEALTH)).endsWith("well\n");
    first.getOutputStream().write('b');
    first.shutdownOutput();
    assertThat(read(first)).as("the answer came while they still stalled").endsWith("<ab>\n");

    for (int i = 0; i < 1024; i++) {
      send("GET /later HTTP/1.1\r\n\r\n");
    }
    assertThat(ask(HEALTH)).isEmpty();
  }

  @Test
  void largeBodiesShareACapThatStrangersCannotFill() throws IOException {
    String most =
        "Connection: close\r\nContent-Length: "
            + HttpApi.MAX_BODY_BYTES
            + "\r\n\r\n"
            + "x".repeat(HttpApi.MAX_BODY_BYTES);
    String echo = "POST /v1/echo HTTP/1.1\r\n" + TOKEN;
    for (int i = 0; i < 5; i++) {
      send("GET /later HTTP/1.1\r\n" + most);
    }
    assertThat(ask(echo + most)).startsWith("HTTP/1.1 200");
    for (int i = 0; i < 4; i++) {
      send("POST /v1/later HTTP/1.1\r\n" + TOKEN + most);
    }
    await().until(() -> waiting.get() == 4);
    assertThat(ask(echo + most)).contains(" 503 ", "overloaded");
    assertThat(ask(echo + "Connection: close\r\nContent-Length: 1\r\n\r\na")).endsWith("<a>\n");
    later.complete(Reply.json(200, "late"));
    for (int i = 0; i < 5; i++) {
      send(echo + most.substring(0, most.length() - 1)).close();
    }
    await().until(() -> ask(echo + most).startsWith("HTTP/1.1 200"));
  }

  @Test
  void headIsGetWithoutTheBody() throws IOException {
    assertThat(ask(HEALTH.replace("GET", "HEAD")))
        .startsWith("HTTP/1.1 200")
        .contains("content-length: 5")
        .endsWith("\r\n\r\n");
    assertThat(ask(HEALTH.replace("GET", "PUT"))).contains(" 405 ", "allow: GET, HEAD");
  }

  @Test
  void aConnectionCarriesRequestsInTurn() throws IOException {
    Socket socket =
        send(
            "POST /v1/echo HTTP/1.1\r\n"
                + TOKEN
                + "Expect: 100-continue\r\nContent-Length: 1\r\n\r\n");
    assertThat(readUntil(socket, "\r\n\r\n")).contains(" 100 ");
    socket.getOutputStream().write('a');
    assertThat(readUntil(socket, ">\n")).endsWith("<a>\n");
    socket.getOutputStream().write(("GET /health HTTP/1.1\r\n\r\n" + HEALTH).getBytes(ISO_8859_1));
    assertThat(read(socket)).contains("connection: close").containsOnlyOnce("well");
  }

  @Test
  void whatIsMalformedOrTooLargeIsRefused() throws IOException {
    String post = "POST /v1/echo HTTP/1.1\r\nConnection: close\r\n";
    String big = "x".repeat(HttpApi.MAX_BODY_BYTES + 1);
    assertThat(ask(post + "Content-Length: " + big.length() + "\r\n\r\n" + big)).contains(" 401 ");
    String chunked = "Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n";
    assertThat(ask(post + TOKEN + chunked.formatted(big.length(), big))).contains(" 413 ");
    assertThat(readUntil(send(post + TOKEN + "Content-Length: 99999999999\r\n\r\n"), "}"))
        .contains(" 413 ");
    assertThat(ask(post + TOKEN + "Content-Length: 1\r\n\r\n\377")).contains(" 400 ", "not UTF-8");
    assertThat(ask(HEALTH.replace("health", "%zz"))).contains(" 400 ");
    assertThat(ask(HEALTH.replace("close", "x".repeat(17_000)))).isEmpty();
    assertThatThrownBy(
            () ->
                new HttpApi(
                    address, Optional.empty(), "secret", token -> Optional.empty(), List.of()))
        .hasMessageContainingAll("cannot listen on " + address, "http.bind");
  }

  private Socket send(String request) throws IOException {
    Socket socket = new Socket(address.host(), address.port());
    sockets.add(socket);
    socket.setSoTimeout(60_000);
    socket.getOutputStream().write(request.getBytes(ISO_8859_1));
    return socket;
  }

  private String ask(String request) throws IOException {
    return read(send(request));
  }

  private static String read(Socket socket) throws IOException {
    try {
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    } catch (SocketException reset) {
      return "";
    }
  }

  private static String readUntil(Socket socket, String end) throws IOException {
    StringBuilder text = new StringBuilder();
    while (!text.toString().endsWith(end)) {
      int next = socket.getInputStream().read();
      assertThat(next).as(text.toString()).isNotNegative();
      text.append((char) next);
    }
    return text.toString();
  }
}
