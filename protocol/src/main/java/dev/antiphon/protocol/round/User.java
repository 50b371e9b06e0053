package dev.antiphon.protocol.round;

import dev.antiphon.protocol.internal.channel.Endpoint;
import dev.antiphon.protocol.query.UserData;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What all of a user's sessions share. */
record User(
    Endpoint endpoint,
    Timing timing,
    UserData data,
    Ledger ledger,
    Workshop workshop,
    @Nullable NoiseSink sink,
    Consumer<String> lines) {
  void log(String round, String event) {
    lines.accept(Text.event(round, event));
  }
}
