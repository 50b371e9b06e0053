package dev.antiphon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.antiphon.node.http.ApiClient;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * One JVM that runs every {@code antiphon} command of an {@link ExampleShell}, since a JVM for each
 * would take minutes. It is not the tests' own, whose working folder cannot be changed.
 */
final class ExampleCommands {
  private static final ExecutorService THREADS = Executors.newCachedThreadPool();

  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** The thread of each running party, by its folder. */
  private static final Map<String, ExecutorService> PARTIES = new ConcurrentHashMap<>();

  private ExampleCommands() {}

  /** Prints a port, and serves there whoever knows {@code EXAMPLE_KEY} until its input ends. */
  public static void main(String[] args) throws IOException {
    LoggerFactory.getILoggerFactory();
    ServerSocket listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    System.out.println(listener.getLocalPort());
    THREADS.submit(
        () -> {
          while (true) {
            Socket socket = listener.accept();
            THREADS.submit(() -> serve(socket));
          }
        });
    System.in.readAllBytes();
    System.exit(0);
  }

  /** Returns the script that stands for {@code antiphon}. A failure makes the file $FAILED. */
  static String client(int port) {
    return """
        exec 3<>/dev/tcp/127.0.0.1/%d
        printf '%%s\\0' "$EXAMPLE_KEY" "${MODE:-run}" $# "$@" >&3
        read -r code <&3
        [ "$code" = 0 ] && exec cat <&3
        { echo "antiphon $*"; cat <&3; } >>"$FAILED"
        exit 1
        """
        .formatted(port);
  }

  private static Void serve(Socket socket) throws Exception {
    try (socket;
        InputStream in = socket.getInputStream()) {
      Scanner words = new Scanner(in, UTF_8).useDelimiter("\0");
      if (words.next().equals(System.getenv("EXAMPLE_KEY"))) {
        String mode = words.next();
        String[] args = new String[Integer.parseInt(words.next())];
        for (int i = 0; i < args.length; i++) {
          args[i] = words.next();
        }
        Run run =
            switch (mode) {
              case "parse" -> parse(args);
              case "stop" -> stop(args);
              default -> start(args);
            };
        socket.getOutputStream().write((run.code() + "\n" + run.out() + run.err()).getBytes(UTF_8));
      }
    }
    return null;
  }

  private static Run parse(String[] args) {
    try {
      Main.commandLine().parseArgs(args);
      return new Run(0, "", "");
    } catch (RuntimeException e) {
      return new Run(2, "", e.getMessage());
    }
  }

  /** A party never ends, so its command counts as done when the party answers. */
  private static Run start(String[] args) throws Exception {
    if (args.length == 1 && args[0].equals("demo")) {
      return demo();
    }
    if (args.length < 2 || !(args[0].equals("server") || args[0].equals("node"))) {
      return run(args);
    }
    ExecutorService party = Executors.newSingleThreadExecutor();
    PARTIES.put(args[1], party);
    Future<Run> run = party.submit(() -> run(args));
    await()
        .atMost(PATIENCE)
        .ignoreExceptions()
        .until(() -> run.isDone() || ApiClient.of(Path.of(args[1])).status().running());
    return run.isDone() ? run.get() : new Run(0, "", "");
  }

  /** Ends the demo as soon as it has printed its addresses. */
  private static Run demo() throws InterruptedException {
    ExecutorService thread = Executors.newSingleThreadExecutor();
    PARTIES.put("demo", thread);
    StringWriter out = new StringWriter();
    Future<Integer> code = thread.submit(() -> Main.run(out, out, "demo"));
    await().atMost(PATIENCE).until(() -> code.isDone() || out.toString().contains("Ctrl-C"));
    Run run = new Run(code.isDone() ? 1 : 0, out.toString(), "");
    Run stopped = stop(new String[] {"demo"});
    return stopped.code() == 0 ? run : stopped;
  }

  /** Stands for Ctrl-C in the terminals of these folders' parties. */
  private static Run stop(String[] folders) throws InterruptedException {
    List<ExecutorService> parties = Stream.of(folders).map(PARTIES::get).toList();
    parties.forEach(ExecutorService::shutdownNow);
    for (ExecutorService party : parties) {
      if (!party.awaitTermination(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        return new Run(1, "", "a party did not stop");
      }
    }
    return new Run(0, "", "");
  }

  private static Run run(String[] args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    return new Run(Main.run(out, err, args), out.toString(), err.toString());
  }
}
