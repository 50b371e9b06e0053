package dev.antiphon.node.cluster.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port, written {@code host:port}. An IPv6 host keeps its brackets. */
public record HostPort(String host, int port) {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Pattern FORM =
      Pattern.compile("([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\[[0-9A-Fa-f:.]{2,45}]):([0-9]{1,5})");

  // Below every system's ephemeral range, where an outgoing connection could take a stopped
  // party's port.
  private static final int FIRST_FREE = 20_000;
  private static final int LAST_FREE = 32_000;

  /** Host names have no letter case. */
  public HostPort {
    host = host.toLowerCase(Locale.ROOT);
  }

  /** Reads {@code host:port}. */
  public static HostPort parse(String text) {
    Matcher matcher = FORM.matcher(text);
    int port = matcher.matches() ? Integer.parseInt(matcher.group(2)) : 0;
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "'" + text + "' is not HOST:PORT with a port from 1 to 65535");
    }
    return new HostPort(matcher.group(1), port);
  }

  /** Returns the numeric form of an address that has been looked up. */
  public static HostPort of(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress();
    return new HostPort(host.contains(":") ? "[" + host + "]" : host, address.getPort());
  }

  /** Returns distinct loopback ports on which nothing listens now. */
  public static List<HostPort> freeOnLoopback(int count) {
    List<HostPort> free = new ArrayList<>();
    int span = LAST_FREE - FIRST_FREE;
    int start = ThreadLocalRandom.current().nextInt(span);
    IOException refusal = new IOException("every port is taken");
    for (int i = 0; i < span && free.size() < count; i++) {
      int port = FIRST_FREE + (start + i) % span;
      try (ServerSocket socket =
          new ServerSocket(port, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
        free.add(new HostPort(LOOPBACK, socket.getLocalPort()));
      } catch (IOException e) {
        refusal = e;
      }
    }
    if (free.size() < count) {
      throw new UncheckedIOException("cannot find " + count + " free loopback ports", refusal);
    }
    return free;
  }

  /** Returns a free loopback port that no trial's party can have been given. */
  static HostPort ephemeral() {
    try (ServerSocket socket =
        new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      return new HostPort(LOOPBACK, socket.getLocalPort());
    } catch (IOException e) {
      throw new UncheckedIOException("cannot find a free loopback port", e);
    }
  }

  /** Returns whether the host says that it is loopback, whatever a lookup would give. */
  public boolean namesLoopback() {
    return host.matches("localhost|127(\\.[0-9]+){3}|\\[::1]");
  }

  /** Returns a warning if a socket that is bound here would unexpectedly be on loopback alone. */
  public Optional<String> loopbackWarning() {
    InetAddress address = resolve().getAddress();
    return address == null || !address.isLoopbackAddress() || namesLoopback()
        ? Optional.empty()
        : Optional.of(
            "%s is %s here, which no other machine can reach; set network.bind = \"0.0.0.0:%s\""
                .formatted(host, address.getHostAddress(), port));
  }

  /** Looks the host up. */
  public InetSocketAddress resolve() {
    return new InetSocketAddress(host, port);
  }

  /** Returns whether this means "every interface": fit to bind, but not to dial. */
  public boolean isWildcard() {
    return host.equals("0.0.0.0") || host.equals("[::]");
  }

  /** Returns the address at which this machine reaches a socket that is bound here. */
  public HostPort fromThisMachine() {
    return isWildcard() ? new HostPort(LOOPBACK, port) : this;
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
