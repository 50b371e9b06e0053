package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.crypto.internal.Prg;
import dev.antiphon.protocol.crypto.internal.Words;
import dev.antiphon.protocol.mpc.internal.OtReceiver;
import dev.antiphon.protocol.mpc.internal.OtSender;
import dev.antiphon.protocol.mpc.internal.Pads;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One batch of lanes, from its OTs to its outputs. In each round this party sends to every peer and
 * then hears from every peer: first the OT extension, then one round for each layer of the circuit,
 * in which party {@code k} also passes on its part of the conversion at stage {@code k}, and last
 * the masked outputs.
 */
final class Batch {
  final int number;
  final Slices slices;

  private final int party;
  private final List<Peer> peers;
  private final Gmw gmw;
  private final @Nullable Conversion conversion;
  private final int stages;
  private final List<Peer> unextended;
  private int stage;
  private int rounds = 1;
  private long @Nullable [] opened;
  private boolean done;

  Batch(
      int number,
      Slices slices,
      Circuit circuit,
      int party,
      List<Peer> peers,
      long[][] inputs,
      boolean integers,
      Prg prg) {
    this.number = number;
    this.slices = slices;
    this.party = party;
    this.peers = peers;
    gmw = new Gmw(circuit, slices, party, peers.size() + 1, inputs, prg);
    conversion = integers ? new Conversion(slices, circuit.outputs(), party, prg) : null;
    stages = Math.max(circuit.depth(), integers ? peers.size() : 0);
    unextended = new ArrayList<>(peers);
    peers.forEach(this::choose);
  }

  /** Goes as far as the peers' messages allow, and returns whether the batch is done. */
  boolean advance() {
    if (!unextended.isEmpty()) {
      unextended.removeIf(this::offer);
      if (!unextended.isEmpty()) {
        return false;
      }
      beginStage();
    }
    while (!done && peers.stream().noneMatch(peer -> peer.inbox(number).isEmpty())) {
      long[] masked = opened;
      if (masked == null) {
        endStage();
        beginStage();
      } else {
        peers.forEach(
            peer -> Words.xor(read(peer.take(number, masked.length), masked.length), masked));
        done = true;
      }
    }
    return done;
  }

  /** Returns how often this party has had to hear from its peers before it could go on. */
  int rounds() {
    return rounds;
  }

  long[][] outputs() {
    return gmw.outputs();
  }

  void addIntegerShares(long[][] weights, long[] integers, int firstLane) {
    Objects.requireNonNull(conversion)
        .addShares(Objects.requireNonNull(opened), weights, integers, firstLane);
  }

  private void choose(Peer peer) {
    long[] choices = gmw.choices();
    int narrow = choices.length;
    if (conversion != null && !peer.later) {
      choices = Arrays.copyOf(choices, narrow + conversion.choices().length);
      System.arraycopy(conversion.choices(), 0, choices, narrow, choices.length - narrow);
    }
    Pads chosen =
        peer.pair()
            .receiver()
            .extend(
                peer.salt(number, true),
                choices,
                narrow,
                bytes -> peer.sendWithHeader(number, bytes));
    gmw.addChosen(chosen.bits());
    if (conversion != null && !peer.later) {
      conversion.addChosen(chosen.words());
    }
  }

  /** Answers a peer's extension if all of it has arrived. */
  private boolean offer(Peer peer) {
    int narrow = gmw.choices().length;
    int wide = conversion != null && peer.later ? conversion.choices().length : 0;
    int count = OtReceiver.messages(narrow + wide);
    Deque<byte[]> inbox = peer.inbox(number);
    if (inbox.size() < count) {
      return false;
    }
    List<byte[]> messages = IntStream.range(0, count).mapToObj(i -> inbox.remove()).toList();
    OtSender.Messages both =
        peer.pair().sender().extend(peer.salt(number, false), messages, narrow, wide);
    gmw.addOffered(peer.index, both.zero().bits(), both.one().bits());
    if (conversion != null && peer.later) {
      conversion.addOffered(peer.index, both);
    }
    return true;
  }

  private void beginStage() {
    if (stage < stages) {
      int words = gmw.openingWords();
      for (Peer peer : peers) {
        long[] opening = new long[words];
        if (!gmw.isDone()) {
          gmw.open(peer.index, opening);
        }
        if (conversion != null && corrects(party, peer.later)) {
          peer.send(number, opening, conversion.corrections(peer.index));
        } else {
          peer.send(number, opening);
        }
      }
      rounds++;
    } else if (conversion != null) {
      long[] masked = conversion.masked(gmw.outputs());
      peers.forEach(peer -> peer.send(number, masked));
      opened = masked;
      rounds++;
    } else {
      done = true;
    }
  }

  private void endStage() {
    int words = gmw.openingWords();
    Map<Integer, long[]> openings = new LinkedHashMap<>();
    for (Peer peer : peers) {
      Conversion corrected = corrects(peer.index, !peer.later) ? conversion : null;
      LongBuffer message =
          peer.take(number, words + (corrected == null ? 0 : corrected.correctionWords()));
      openings.put(peer.index, read(message, words));
      if (corrected != null) {
        corrected.correct(message);
      }
    }
    if (!gmw.isDone()) {
      gmw.close(openings);
    }
    stage++;
  }

  private boolean corrects(int sender, boolean toLater) {
    return sender == stage && toLater;
  }

  private static long[] read(LongBuffer message, int count) {
    long[] words = new long[count];
    message.get(words);
    return words;
  }
}
