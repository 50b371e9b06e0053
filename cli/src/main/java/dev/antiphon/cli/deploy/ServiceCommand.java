package dev.antiphon.cli.deploy;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Option;

/** A command that runs a party until SIGTERM or SIGINT, and then stops it and exits with 0. */
abstract class ServiceCommand extends FolderCommand implements Callable<Integer> {
  private static final String PEKKO_LEVEL = "org.slf4j.simpleLogger.log.org.apache.pekko";

  @Option(names = "--verbose", description = "Also log each connection and cluster event.")
  boolean verbose;

  abstract AutoCloseable start();

  @Override
  public final Integer call() throws Exception {
    serve(verbose, this::start);
    return 0;
  }

  /** Starts something, and closes it at the signal. */
  static void serve(boolean verbose, Callable<AutoCloseable> starter) throws Exception {
    // Pekko warns of every attempt to reach a party that is away, which is nothing unusual here.
    System.getProperties().putIfAbsent(PEKKO_LEVEL, verbose ? "info" : "error");
    System.getProperties().putIfAbsent(PEKKO_LEVEL + ".io.TcpListener", verbose ? "info" : "off");
    // This JVM is the party's own, and a supervisor can restart it only if it exits.
    System.getProperties().putIfAbsent("antiphon.exitOnFatalError", "true");
    CountDownLatch stop = new CountDownLatch(1);
    countDownOnSignal(stop);
    AutoCloseable party = starter.call();
    try (party) {
      stop.await();
    }
  }

  /**
   * A shutdown hook cannot change the exit code from 143, which supervisors take for a failure. The
   * JDK's only other way is in jdk.unsupported, which javac will not link to without a warning.
   */
  private static void countDownOnSignal(CountDownLatch latch) throws ReflectiveOperationException {
    Class<?> signal = Class.forName("sun.misc.Signal");
    Class<?> handler = Class.forName("sun.misc.SignalHandler");
    MethodHandle countDown =
        MethodHandles.publicLookup().bind(latch, "countDown", MethodType.methodType(void.class));
    Object onSignal =
        MethodHandleProxies.asInterfaceInstance(
            handler, MethodHandles.dropArguments(countDown, 0, signal));
    for (String name : List.of("TERM", "INT")) {
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, signal.getConstructor(String.class).newInstance(name), onSignal);
    }
  }
}
