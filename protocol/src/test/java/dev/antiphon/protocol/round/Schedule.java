package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.query.Column;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.server.Commit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * One seeded run of a round. Packets are dropped, repeated, delayed and reordered, and parties
 * crash between steps and on either side of a write. The analyst asks again whenever the server
 * comes back, and once more at the end.
 */
final class Schedule {
  private static final BigDecimal EPSILON = BigDecimal.TEN;

  final World world;
  final Set<String> committed = new HashSet<>();
  final Set<String> opened = new HashSet<>();
  int crashes;
  boolean crashedAfterCommit;

  private final Random random;
  private final Request request;
  private final int users;
  private final double stepRisk;
  private final double writeRisk;
  private int crashesLeft;

  /** With {@code amnesia}, the planted fault, nobody writes down a commit or an opening. */
  Schedule(long seed, boolean amnesia) {
    users = 2 + (int) (seed % 4);
    world = new World(users, seed);
    random = world.random;
    // Base OTs are most of a run's time, so only some runs use the circuit.
    Mechanism mechanism =
        seed % 7 == 0
            ? Mechanism.ring()
            : seed % 21 == 1 ? Mechanism.rotated() : Mechanism.divisible();
    int collusion =
        random.nextInt(mechanism.equals(Mechanism.divisible()) ? users : Math.min(users, 3));
    request =
        Request.of("r", World.sum(mechanism, EPSILON.toString()))
            .withCollusion(collusion)
            .withAhead(random.nextInt(3));
    world.loss = random.nextInt(4) * 0.08;
    world.duplication = random.nextInt(3) * 0.15;
    world.jitter = random.nextInt(4) * 100;
    world.policies =
        user ->
            Policy.of(List.of(new Column("v", Column.Type.NUMBER, false)), EPSILON)
                .withMinCollusion(0);
    stepRisk = random.nextInt(3) * 0.004;
    writeRisk = random.nextInt(3) * 0.04;
    crashesLeft = 3;
    world.beforeStep = party -> maybeCrash(stepRisk);
    world.onCrash = this::onCrash;
    Spies.Write spy = (method, arguments, write) -> onWrite(method, arguments, write, amnesia);
    world.onServerWrites(spy);
    world.userStores.replaceAll(store -> Spies.onWrites(UserStore.class, store, spy));
  }

  void runAndCheck() {
    world.startAll().submit(request);
    world.runFor(200_000);
    crashesLeft = 0;
    if (world.party(0) != null) {
      assertThat(world.outcomes).as("every wait ends").isNotEmpty();
    }
    world.loss = 0;
    world.jitter = 0;
    world.startAll();
    Outcome last = world.run(request);

    assertThat(opened).as("readable attempts").hasSizeLessThanOrEqualTo(1);
    assertThat(committed).as("only a committed attempt is opened").isEqualTo(opened);
    List<Release> releases = new ArrayList<>();
    for (Outcome outcome : world.outcomes) {
      if (outcome instanceof Outcome.Released released) {
        releases.add(released.release());
      } else if (outcome instanceof Outcome.Failed failed) {
        assertThat(failed.absent()).isNotEmpty();
        assertThat(failed.message()).contains(failed.absent());
        assertThat(failed.refusals()).isEmpty();
      } else if (outcome instanceof Outcome.Waiting waiting) {
        assertThat(waiting.holders()).isNotEmpty();
        assertThat(waiting.message()).contains(waiting.holders());
      }
    }
    assertThat(last).as("with everyone back, it ends well").isInstanceOf(Outcome.Released.class);
    assertThat(Set.copyOf(releases)).as("different releases").hasSize(1);
    world.assertRight(releases.get(0));
    for (int user = 1; user <= users; user++) {
      BigDecimal least =
          releases.get(0).participants().contains("user-" + user) ? EPSILON : BigDecimal.ZERO;
      assertThat(world.userStores.get(user).spent()).isBetween(least, EPSILON);
    }
  }

  private void onWrite(String method, Object[] arguments, Runnable write, boolean amnesia) {
    maybeCrash(writeRisk);
    boolean opening = arguments[0] instanceof Holding holding && holding.opened();
    if (opening) {
      opened.add(((Holding) arguments[0]).attempt());
    }
    if (method.equals("commit")) {
      committed.add(Commit.decode((byte[]) arguments[1]).attempt());
    }
    if (!(amnesia && (opening || method.equals("commit")))) {
      write.run();
    }
    maybeCrash(writeRisk);
  }

  private void maybeCrash(double risk) {
    if (crashesLeft > 0 && random.nextDouble() < risk) {
      crashesLeft--;
      throw new World.Crash();
    }
  }

  private void onCrash(int party) {
    crashes++;
    crashedAfterCommit |= !committed.isEmpty();
    if (random.nextInt(4) > 0) {
      world.at(
          world.now + random.nextInt(15_000),
          () -> {
            world.start(party);
            if (party == 0) {
              world.submit(request);
            }
          });
    }
  }
}
