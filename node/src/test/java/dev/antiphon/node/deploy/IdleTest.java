package dev.antiphon.node.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class IdleTest {
  private final Set<PartyId> away = new HashSet<>();
  private final List<Request> prepared = new ArrayList<>();
  private boolean busy;

  private List<String> tick(Preparer preparer) {
    prepared.clear();
    preparer.tick();
    assertThat(prepared).allMatch(request -> request.absent().equals(away));
    return prepared.stream().map(Request::id).toList();
  }

  @Test
  void theServerPreparesOnceAfterEachChangeAndOnlyWhenItIsQuiet() {
    Request first = Request.of("first", WarmUp.SMALL);
    try (Preparer preparer =
        new Preparer(first, () -> Set.copyOf(away), () -> busy, prepared::add)) {
      assertThat(tick(preparer)).isEmpty();
      assertThat(tick(preparer)).startsWith("first");
      assertThat(tick(preparer)).isEmpty();

      preparer.onReleased(Request.of("last", WarmUp.SMALL));
      busy = true;
      assertThat(tick(preparer)).isEmpty();
      assertThat(tick(preparer)).isEmpty();
      busy = false;
      assertThat(tick(preparer)).containsExactly("last", "first");

      away.add(PartyId.user(2));
      assertThat(tick(preparer)).isEmpty();
      assertThat(tick(preparer)).startsWith("last");
      assertThat(tick(preparer)).isEmpty();
    }
  }

  @Test
  void theWarmUpRunsWholeRounds() {
    WarmUp warmUp = new WarmUp();
    assertThat(warmUp.run(WarmUp.SMALL).result().rows()).isEqualTo(4);
    assertThat(warmUp.run(WarmUp.LARGE).result().estimates()).hasSize(4000);
  }
}
