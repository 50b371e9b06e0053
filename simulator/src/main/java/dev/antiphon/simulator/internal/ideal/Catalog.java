package dev.antiphon.simulator.internal.ideal;

import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.simulator.model.NoiseMechanism;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The mechanisms and losses that this process knows by name. A name never loads code. */
public final class Catalog {
  private final Map<String, NoiseMechanism> mechanisms = new LinkedHashMap<>();
  private final Map<String, Loss> losses = new LinkedHashMap<>();

  /** Adds these to the built-in ones, and refuses a name that is taken. */
  public Catalog(List<NoiseMechanism> ownMechanisms, List<Loss> ownLosses) {
    for (BuiltIn builtIn : BuiltIn.values()) {
      mechanisms.put(builtIn.label(), builtIn.get());
    }
    for (NoiseMechanism mechanism : ownMechanisms) {
      if (mechanisms.putIfAbsent(mechanism.name(), mechanism) != null) {
        throw new IllegalArgumentException("two mechanisms are named " + mechanism.name());
      }
    }
    for (Loss loss : ownLosses) {
      if (ScalarLaws.powerOf(loss).isPresent() || losses.putIfAbsent(loss.name(), loss) != null) {
        throw new IllegalArgumentException("two losses are named " + loss.name());
      }
    }
  }

  public static Catalog standard() {
    return new Catalog(List.of(), List.of());
  }

  public NoiseMechanism mechanism(String name) {
    NoiseMechanism mechanism = mechanisms.get(name);
    if (mechanism == null) {
      throw new IllegalArgumentException(
          "'" + name + "' is not one of the mechanisms " + String.join(", ", mechanisms.keySet()));
    }
    return mechanism;
  }

  public Loss loss(String name) {
    Loss own = losses.get(name);
    return own == null ? Loss.parse(name) : own;
  }
}
