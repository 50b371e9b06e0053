package dev.antiphon.simulator.internal.actor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.simulator.Experiments;
import dev.antiphon.simulator.internal.experiment.Experiment;
import dev.antiphon.simulator.internal.experiment.Field;
import dev.antiphon.simulator.internal.experiment.Method;
import dev.antiphon.simulator.internal.experiment.Scenario;
import dev.antiphon.simulator.internal.ideal.Catalog;
import dev.antiphon.simulator.internal.trial.Engines;
import dev.antiphon.simulator.internal.trial.Findings;
import dev.antiphon.simulator.internal.trial.Moments;
import dev.antiphon.simulator.internal.trial.TrialQueue;
import dev.antiphon.simulator.internal.trial.TrialTask;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class SimulatorActorTest {
  private static final ActorTestKit KIT =
      ActorTestKit.create(ConfigFactory.parseString("pekko.actor.testkit.typed.timefactor = 20"));
  private static final HeartbeatTiming QUICK =
      new HeartbeatTiming(Duration.ofMillis(10), 5, 100_000);
  private static final Engines ENGINES = new Engines(Catalog.standard());
  private static final Experiment EXPERIMENT =
      Experiments.parse("mechanisms = ring, users = 10000, epsilon = [1, 2], samples = 1300");

  private final CompletableFuture<List<Findings>> result = new CompletableFuture<>();
  private final ActorRef<WorkerProtocol.ToSimulator> simulator =
      KIT.spawn(SimulatorActor.create(EXPERIMENT, QUICK, done -> {}, result));

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
  }

  private static List<Map<Field, Moments>> inOrderOnOneThread() {
    TrialQueue ledger = new TrialQueue(EXPERIMENT);
    while (!ledger.isComplete()) {
      TrialTask trial = ledger.take().orElseThrow();
      ledger.record(trial.index(), ENGINES.run(trial));
    }
    return ledger.totals().stream().map(Findings::moments).toList();
  }

  private static CompletableFuture<Long> work(
      Consumer<WorkerProtocol.ToSimulator> link, HeartbeatTiming pace) {
    CompletableFuture<Long> end = new CompletableFuture<>();
    KIT.spawn(WorkerActor.create(link, ENGINES::run, KIT.system().executionContext(), pace, end));
    return end;
  }

  @Test
  void theTrialOfAWorkerThatDiesIsDoneAgainWithTheSameResults() {
    TestProbe<WorkerProtocol.ToWorker> doomed = KIT.createTestProbe();
    simulator.tell(new WorkerProtocol.Pull(doomed.ref(), WorkerProtocol.VERSION, false));
    doomed.expectMessageClass(WorkerProtocol.Noted.class);
    assertThat(doomed.expectMessageClass(WorkerProtocol.Work.class).trial().index()).isZero();

    assertThat(work(simulator::tell, QUICK).join()).isGreaterThanOrEqualTo(8);

    assertThat(result.join()).extracting(Findings::moments).isEqualTo(inOrderOnOneThread());
  }

  @Test
  void lostAndRepeatedMessagesChangeNothing() {
    AtomicInteger findings = new AtomicInteger();
    for (int worker = 0; worker < 2; worker++) {
      work(
          message -> {
            if (!(message instanceof WorkerProtocol.Done) || findings.incrementAndGet() % 3 != 0) {
              simulator.tell(message);
              simulator.tell(message);
            }
          },
          QUICK);
    }

    assertThat(result.join()).extracting(Findings::moments).isEqualTo(inOrderOnOneThread());
  }

  @Test
  void aWorkerGivesUpOnASilentSimulator() {
    assertThatThrownBy(work(message -> {}, new HeartbeatTiming(Duration.ofMillis(10), 5, 3))::join)
        .hasRootCauseMessage("the simulator no longer answers");
  }

  @Test
  void aWorkerRefusesATrialThatNoFileCouldAskFor() {
    Scenario huge =
        new Scenario(
            Method.IDEAL_COST,
            "ring",
            10,
            Integer.MAX_VALUE,
            Epsilon.of(1),
            1,
            "squared",
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null);
    Scenario code =
        new Scenario(
            Method.IDEAL_COST,
            "java.lang.Thread",
            10,
            2,
            Epsilon.of(1),
            1,
            "squared",
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null);

    assertThatThrownBy(() -> ENGINES.run(new TrialTask(0, 1, huge, 0)))
        .hasMessageContaining("users");
    assertThatThrownBy(() -> ENGINES.run(new TrialTask(0, 1, code, 0)))
        .hasMessageContaining("is not one of the mechanisms");
  }
}
