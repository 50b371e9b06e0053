package dev.antiphon.benchmarks.cluster;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Forwards one loopback port to another, and delays the bytes in each direction. */
@SuppressWarnings("FutureReturnValueIgnored") // A socket that fails ends its tasks.
final class DelayedPort implements AutoCloseable {
  private final ServerSocket listener;
  private final Duration delay;
  private final ExecutorService readers = Executors.newCachedThreadPool();
  private final ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();

  DelayedPort(int from, int to, Duration delay) throws IOException {
    this.delay = delay;
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    listener = new ServerSocket(from, 0, loopback);
    readers.submit(
        () -> {
          while (true) {
            Socket caller = listener.accept();
            try {
              Socket callee = new Socket(loopback, to);
              readers.submit(() -> copy(caller, callee));
              readers.submit(() -> copy(callee, caller));
            } catch (IOException notUpYet) {
              caller.close();
            }
          }
        });
  }

  private boolean copy(Socket from, Socket to) throws IOException {
    try (to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[1 << 16];
      for (int n; (n = from.getInputStream().read(buffer)) >= 0; ) {
        byte[] bytes = Arrays.copyOf(buffer, n);
        writer.schedule(() -> write(to, bytes), delay.toNanos(), TimeUnit.NANOSECONDS);
      }
      return true;
    }
  }

  private static boolean write(Socket to, byte[] bytes) throws IOException {
    to.getOutputStream().write(bytes);
    return true;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    readers.shutdownNow();
    writer.shutdownNow();
  }
}
