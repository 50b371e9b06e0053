package dev.antiphon.protocol.round;

import dev.antiphon.protocol.party.PartyId;
import dev.antiphon.protocol.round.internal.clock.Chore;
import dev.antiphon.protocol.round.internal.noise.NoiseContext;
import dev.antiphon.protocol.round.internal.noise.NoiseMaker;
import dev.antiphon.protocol.round.internal.terms.Terms;
import dev.antiphon.protocol.round.internal.wire.Message;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** A noise maker with no attempt around it, which draws at once and posts its messages by hand. */
final class LoneMaker implements NoiseMaker.Host {
  private final BiConsumer<PartyId, Message> mail;
  private final NoiseMaker maker;
  private long[] noise;

  LoneMaker(
      NoiseContext context,
      Terms terms,
      String attempt,
      boolean fromStock,
      BiConsumer<PartyId, Message> mail) {
    this.mail = mail;
    maker = new NoiseMaker(context, terms, attempt, fromStock, this);
    maker.start();
  }

  void receive(PartyId from, Message message) {
    maker.receive(from, message);
  }

  /** Returns the user's whole noise, once it is there. */
  Optional<long[]> noise() {
    return Optional.ofNullable(noise);
  }

  @Override
  public void send(PartyId to, Message message) {
    mail.accept(to, message);
  }

  @Override
  public void draw(List<Chore> chores, Supplier<Runnable> work) {
    work.get().run();
  }

  @Override
  public void onNoise(long[] made) {
    maker.localDraws().ifPresent(draws -> draws.addTo(made));
    noise = made;
  }
}
