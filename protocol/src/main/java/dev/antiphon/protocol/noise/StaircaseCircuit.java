package dev.antiphon.protocol.noise;

import dev.antiphon.protocol.mpc.Circuit;
import dev.antiphon.protocol.mpc.CircuitBuilder;
import dev.antiphon.protocol.mpc.Wire;
import java.util.ArrayList;
import java.util.List;

/** Writes the circuit that turns uniform bits into one sample of a {@link StaircaseLaw}. */
final class StaircaseCircuit {
  private final CircuitBuilder builder;
  private final StaircaseLaw law;

  /** The wires of one sample. Numbers have their least significant bit first. */
  record Sample(List<Wire> place, Wire sign, List<Wire> twosComplement) {}

  private record Try(Wire succeeded, List<Wire> value) {}

  private StaircaseCircuit(CircuitBuilder builder, StaircaseLaw law) {
    this.builder = builder;
    this.law = law;
  }

  /** Returns the circuit whose outputs are {@link Sample#twosComplement}. */
  static Circuit of(StaircaseLaw law) {
    CircuitBuilder builder = new CircuitBuilder();
    return builder.build(sample(builder, law).twosComplement());
  }

  /** Adds the gates of one sample to a larger circuit, on fresh inputs. */
  static Sample sample(CircuitBuilder builder, StaircaseLaw law) {
    return new StaircaseCircuit(builder, law).sample();
  }

  private Sample sample() {
    List<Wire> period = new ArrayList<>();
    for (Coin coin : law.periodCoins()) {
      period.add(toss(coin).succeeded());
    }
    List<Wire> magnitude = place();
    magnitude.addAll(period);

    Wire sign = builder.input();
    List<Wire> outputs = new ArrayList<>();
    for (Wire bit : magnitude) {
      outputs.add(builder.xor(bit, sign));
    }
    outputs.add(sign);
    return new Sample(magnitude.subList(0, law.gridBits()), sign, outputs);
  }

  private List<Wire> place() {
    // The wide draw has bits of its own: those of a failed try are known to be large.
    List<Wire> place = new ArrayList<>(builder.inputs(law.gridBits()));
    if (law.wideCoin().isCertain()) {
      return place;
    }
    Wire wideCoin = toss(law.wideCoin()).succeeded();
    Try first = firstSuccess(law.tries());
    Wire narrow = builder.and(first.succeeded(), builder.not(wideCoin));
    // The bits under the bound's trailing zeros are uniform in both branches.
    int shared = Long.numberOfTrailingZeros(law.narrowPoints());
    for (int i = 0; shared + i < place.size(); i++) {
      Wire narrowBit = i < first.value().size() ? first.value().get(i) : builder.constant(false);
      place.set(shared + i, builder.select(narrow, narrowBit, place.get(shared + i)));
    }
    return place;
  }

  private Try firstSuccess(int tries) {
    if (tries == 1) {
      return toss(StaircaseLaw.tryCoin(law.narrowPoints()));
    }
    Try early = firstSuccess(tries / 2);
    Try late = firstSuccess(tries - tries / 2);
    List<Wire> value = new ArrayList<>();
    for (int i = 0; i < early.value().size(); i++) {
      value.add(builder.select(early.succeeded(), early.value().get(i), late.value().get(i)));
    }
    return new Try(builder.or(early.succeeded(), late.succeeded()), value);
  }

  private Try toss(Coin coin) {
    List<Wire> value = builder.inputs(coin.bits());
    return new Try(builder.lessThan(value, coin.threshold()), value);
  }
}
