package dev.antiphon.protocol.mpc.internal.active;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.party.PartyId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * The global key and the pairings that a party keeps from one evaluation to the next, to save the
 * base OTs. It only makes the OTs of each {@link BatchKey}. A cheater can test guesses at it, so it
 * must not outlive an evaluation that did not finish.
 */
public final class LastingKey {
  final long[] delta;
  final Map<PartyId, SeedPairing> pairings = new HashMap<>();

  public LastingKey(Prg prg) {
    delta = prg.nextLongs(GlobalKey.WORDS);
  }

  /** Greets the peers, and pairs anew with each that does not name the same pairing. */
  public void connect(Lockstep net, List<PartyId> parties, Consumer<GlobalKey> then) {
    net.exchange(
        MpcStage.GREETING,
        net.prg.nextLongs(Lockstep.DIGEST_WORDS),
        peer -> {
          SeedPairing known = pairings.get(parties.get(peer));
          return known == null ? new long[Lockstep.DIGEST_WORDS] : known.name;
        },
        heard -> {
          Map<Integer, SeedPairing> current = new HashMap<>();
          Map<Integer, CheckedBaseOts> strangers = new TreeMap<>();
          for (int peer : net.peers) {
            SeedPairing known = pairings.get(parties.get(peer));
            if (known != null && Arrays.equals(known.name, heard.addressed()[peer])) {
              current.put(peer, known);
            } else {
              strangers.put(peer, new CheckedBaseOts(net, peer, delta));
            }
          }
          pair(
              net,
              strangers,
              made -> {
                made.forEach((peer, pairing) -> pairings.put(parties.get(peer), pairing));
                current.putAll(made);
                then.accept(new GlobalKey(net, delta, current));
              });
        });
  }

  /** Takes four rounds whether or not this party has strangers, since others may have. */
  private void pair(
      Lockstep net,
      Map<Integer, CheckedBaseOts> strangers,
      Consumer<Map<Integer, SeedPairing>> then) {
    Consumer<long[][]> onAnswers =
        answers -> {
          Map<Integer, RandomOts> ots = new TreeMap<>();
          strangers.forEach(
              (peer, base) -> {
                base.verify(answers[peer]);
                ots.put(peer, base.ots);
              });
          SeedPairing.agree(net, delta, ots, then);
        };
    Consumer<long[][]> onChallenges =
        challenges ->
            send(
                net,
                MpcStage.BASE_OT_ANSWER,
                strangers,
                (base, peer) -> base.answer(challenges[peer]),
                onAnswers);
    Consumer<long[][]> onChoices =
        choices ->
            send(
                net,
                MpcStage.BASE_OT_CHALLENGE,
                strangers,
                (base, peer) -> base.challenge(choices[peer]),
                onChallenges);
    send(net, MpcStage.BASE_OT_CHOICES, strangers, (base, peer) -> base.choose(), onChoices);
  }

  private static void send(
      Lockstep net,
      MpcStage stage,
      Map<Integer, CheckedBaseOts> strangers,
      BiFunction<CheckedBaseOts, Integer, long[]> message,
      Consumer<long[][]> then) {
    net.address(
        stage,
        peer -> {
          CheckedBaseOts base = strangers.get(peer);
          return base == null ? Lockstep.NOTHING : message.apply(base, peer);
        },
        then);
  }
}
