package dev.antiphon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.node.cluster.internal.HostPort;
import dev.antiphon.node.config.PartyFolder;
import dev.antiphon.node.config.Role;
import dev.antiphon.node.seam.internal.SimulatorSeam.PeerAddress;
import dev.antiphon.simulator.internal.actor.TrialSystem;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Real sockets, on loopback. */
@Timeout(180)
class ClusterTest {
  private static final Duration PATIENT = Duration.ofSeconds(120);

  @TempDir Path folder;

  private Path party(String name) {
    PartyFolder.create(folder.resolve(name), Role.USER, name);
    return folder.resolve(name);
  }

  private static void awaitListening(String address) throws InterruptedException {
    int port = Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
    for (int tries = 0; tries < 1200; tries++) {
      try {
        new Socket("127.0.0.1", port).close();
        return;
      } catch (IOException starting) {
        Thread.sleep(100);
      }
    }
    throw new AssertionError("the simulator never listened");
  }

  @Test
  void aTrustedWorkerGivesTheSameResultsOverTlsAndAStrangerCannotJoin() throws Exception {
    Path file =
        Experiments.file(
            folder,
            "mechanisms = [rotated, ring], users = 2, epsilon = 0.7, samples = 50000\n"
                + "measure = density, range = 300");
    String address = HostPort.freeOnLoopback(1).get(0).toString();
    Path own = party("simulator");
    Path trusted = party("worker");
    Simulator simulator =
        Simulator.builder().workers(0).listen(address).tls(own, List.of(trusted)).build();
    ExecutorService background = Executors.newSingleThreadExecutor();
    try {
      CompletableFuture<Results> remote =
          CompletableFuture.supplyAsync(() -> simulator.run(file), background);

      awaitListening(address);
      Simulator stranger = Simulator.builder().tls(party("stranger"), List.of(own)).build();
      assertThatThrownBy(() -> stranger.workFor(address, Duration.ofSeconds(3)))
          .hasMessageContaining("let this worker join");
      assertThat(remote).isNotDone();
      Simulator worker = Simulator.builder().workers(1).tls(trusted, List.of(own)).build();
      assertThat(worker.workFor(address, PATIENT)).isGreaterThanOrEqualTo(2);

      List<Path> here = Simulator.builder().build().run(file).writeTo(folder.resolve("here"));
      List<Path> there = remote.get().writeTo(folder.resolve("there"));
      for (int i = 0; i < here.size(); i++) {
        assertThat(there.get(i)).hasSameBinaryContentAs(here.get(i));
      }
    } finally {
      background.shutdownNow();
    }
  }

  /**
   * A wildcard address is refused with or without this guard, so nothing can be bound or dialled.
   */
  @Test
  void beyondLoopbackItNeedsTls() {
    Path file = Experiments.file(folder, "mechanisms = ring, users = 2, epsilon = 1, samples = 9");

    assertThatThrownBy(() -> Simulator.builder().listen("0.0.0.0:7355").build().run(file))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("needs TLS");
    assertThat(Stream.of("127.0.0.1", "127.8.9.255", "localhost", "[::1]"))
        .allMatch(host -> TrialSystem.isLoopback(new PeerAddress(host, 1)));
    assertThat(Stream.of("127.0.0.1.example.org", "127.0.0.999", "1127.0.0.1", "[::]"))
        .noneMatch(host -> TrialSystem.isLoopback(new PeerAddress(host, 1)));
  }
}
