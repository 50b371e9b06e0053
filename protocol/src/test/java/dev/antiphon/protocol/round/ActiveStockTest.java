package dev.antiphon.protocol.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.antiphon.protocol.SeededRandom;
import dev.antiphon.protocol.mpc.CheckFailedException;
import dev.antiphon.protocol.mpc.Pairings;
import dev.antiphon.protocol.mpc.Security;
import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.query.Mechanism;
import dev.antiphon.protocol.round.internal.noise.NoiseContext;
import dev.antiphon.protocol.round.internal.noise.NoiseStock;
import dev.antiphon.protocol.round.internal.server.Round;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Noise made ahead between two contributors, whose server lies about it and repeats its ids. */
class ActiveStockTest {
  private static final List<Pairings> PAIRINGS = List.of(new Pairings(), new Pairings());

  private final World world = new World(2, 1);
  private final List<NoiseContext> users = Stream.of(0, 1).map(this::context).toList();
  private UnaryOperator<Letter> post = letter -> letter;
  private int mpcMessages;

  private record Letter(int from, Message message) {}

  @Test
  void matchingStocksGiveSmallNoiseWithNoCircuit() {
    attempt(Security.ACTIVE, users, false, false);
    mpcMessages = 0;
    assertThat(isASample(attempt(Security.ACTIVE, users, true, true))).isTrue();
    assertThat(mpcMessages).isZero();
  }

  @Test
  void stocksOfTwoAttemptsWithOneIdDoNotPassAsOne() {
    List<NoiseContext> mixed = mixedStocks();
    assertThatThrownBy(() -> attempt(Security.ACTIVE, mixed, true, true))
        .isInstanceOf(CheckFailedException.class)
        .hasMessage("the stock check failed");
  }

  @Test
  void withoutTheComparisonTheyWouldGiveNoSampleOfTheLaw() {
    List<NoiseContext> mixed = mixedStocks();
    List<String> names = mixed.stream().map(user -> offer(user, Security.ACTIVE)).toList();
    post =
        letter ->
            letter.message() instanceof Message.Stock stock
                ? new Letter(
                    letter.from(), new Message.Stock(names.get(1 - letter.from()), stock.nonce()))
                : letter;
    assertThat(isASample(attempt(Security.ACTIVE, mixed, true, true))).isFalse();
  }

  @Test
  void theServerCannotSendOneContributorToItsStockAndTheOtherToTheCircuit() {
    attempt(Security.ACTIVE, users, false, false);
    assertThatThrownBy(() -> attempt(Security.ACTIVE, users, true, false))
        .hasMessage("the stock check failed");
  }

  @Test
  void thereIsNoNoiseUntilThePeerHasNamedItsStock() {
    attempt(Security.ACTIVE, users, false, false);
    post = letter -> letter.message() instanceof Message.Stock ? null : letter;
    assertThat(attempt(Security.ACTIVE, users, true, true))
        .allMatch(maker -> maker.noise().isEmpty());
    assertThatThrownBy(() -> attempt(Security.ACTIVE, users, false, false))
        .hasMessage("an unexpected MPC message");
  }

  @Test
  void theModesShareNoStock() {
    attempt(Security.PASSIVE, users, false, false);
    String passive = offer(users.get(0), Security.PASSIVE);
    assertThat(passive).isNotEmpty();
    assertThat(offer(users.get(0), Security.ACTIVE)).isEmpty();
    assertThatThrownBy(() -> attempt(Security.ACTIVE, users, true, true))
        .hasMessage("there is no such stock");
    attempt(Security.ACTIVE, users, false, false);
    assertThat(offer(users.get(0), Security.PASSIVE)).isEqualTo(passive);
  }

  /** Returns the first user with the stock of one attempt, and the second with another's. */
  private List<NoiseContext> mixedStocks() {
    List<NoiseContext> others = Stream.of(0, 1).map(this::context).toList();
    attempt(Security.ACTIVE, users, false, false);
    attempt(Security.ACTIVE, others, false, false);
    return List.of(users.get(0), others.get(1));
  }

  private NoiseContext context(int user) {
    return new NoiseContext(
        PartyId.user(user + 1),
        new SeededRandom(world.random.nextLong()),
        PAIRINGS.get(user),
        new NoiseStock(),
        done -> {});
  }

  private Terms terms(Security security) {
    Request request = Request.of("r", World.sum(Mechanism.ring(), "1"));
    return new Round(request.withAhead(2).withSecurity(security), world.roster).terms();
  }

  private String offer(NoiseContext user, Security security) {
    return user.stock().offer(terms(security));
  }

  private List<LoneMaker> attempt(Security security, List<NoiseContext> two, boolean... fromStock) {
    Deque<Letter> letters = new ArrayDeque<>();
    List<LoneMaker> makers =
        Stream.of(0, 1)
            .map(
                user ->
                    new LoneMaker(
                        two.get(user),
                        terms(security),
                        "one id",
                        fromStock[user],
                        (to, message) -> letters.add(new Letter(user, message))))
            .toList();
    while (!letters.isEmpty()) {
      Letter letter = post.apply(letters.remove());
      if (letter != null) {
        mpcMessages += letter.message() instanceof Message.Mpc ? 1 : 0;
        makers.get(1 - letter.from()).receive(PartyId.user(letter.from() + 1), letter.message());
      }
    }
    return makers;
  }

  /** A sample is within 256 periods of zero, and unrelated shares almost never are. */
  private static boolean isASample(List<LoneMaker> makers) {
    return Math.abs(makers.stream().mapToLong(maker -> maker.noise().orElseThrow()[0]).sum())
        < 1L << 32;
  }
}
