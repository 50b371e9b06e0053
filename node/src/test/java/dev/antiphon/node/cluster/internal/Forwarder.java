package dev.antiphon.node.cluster.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;

/** Forwards one loopback port to another, as a NAT or a proxy does, and can fail like one. */
public final class Forwarder implements AutoCloseable {
  /** The head of each CONNECT request. */
  public final List<String> requests = new CopyOnWriteArrayList<>();

  volatile boolean blocked;

  private final ServerSocket listener = new ServerSocket();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> stoppedAccepting = new CompletableFuture<>();
  private volatile int generation;

  /** With {@code proxy}, which gives the status for a request's head, it expects CONNECT. */
  public Forwarder(HostPort from, HostPort to, UnaryOperator<String> proxy) throws IOException {
    listener.bind(from.resolve());
    start(
        () -> {
          try {
            while (true) {
              Socket caller = listener.accept();
              sockets.add(caller);
              start(() -> serve(caller, to, proxy));
            }
          } finally {
            stoppedAccepting.complete(null);
          }
        });
  }

  /** Lets every present connection go silent, with neither end told. */
  void forget() {
    generation++;
  }

  /** Closes every present connection, and goes on listening. */
  void hangUp() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private Void serve(Socket caller, HostPort to, UnaryOperator<String> proxy) throws IOException {
    int born = blocked ? -1 : generation;
    if (proxy != null) {
      StringBuilder head = new StringBuilder();
      while (head.indexOf("\r\n\r\n") < 0) {
        head.append((char) caller.getInputStream().readNBytes(1)[0]);
      }
      requests.add(head.toString());
      String status = proxy.apply(head.toString());
      caller.getOutputStream().write(("HTTP/1.1 " + status + "\r\n\r\n").getBytes(ISO_8859_1));
      if (!status.startsWith("200")) {
        caller.close();
        return null;
      }
    }
    try {
      Socket callee = new Socket(to.host(), to.port());
      sockets.add(callee);
      start(() -> copy(callee, caller, born));
      return copy(caller, callee, born);
    } catch (IOException refused) {
      caller.close();
      return null;
    }
  }

  private Void copy(Socket from, Socket to, int born) throws IOException {
    InputStream in = from.getInputStream();
    byte[] buffer = new byte[1 << 16];
    try {
      for (int n = in.read(buffer); n >= 0 && born == generation; n = in.read(buffer)) {
        to.getOutputStream().write(buffer, 0, n);
      }
    } finally {
      if (born == generation) {
        to.close();
      }
    }
    return null;
  }

  private void start(Callable<Void> task) {
    threads.submit(task);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    // The port stays bound until the thread that waits in accept has woken.
    stoppedAccepting.join();
    hangUp();
    threads.shutdownNow();
  }
}
