package dev.antiphon.simulator.model;

import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Delta;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Loss;
import dev.antiphon.protocol.noise.Rotation;

/** One point of an experiment's sweep, as a mechanism sees it. */
public interface Setting {
  /** Returns the number of users. */
  int users();

  /** Returns the most users who may collude with the server. */
  int collusion();

  /** Returns the privacy that the mechanism claims. */
  Epsilon epsilon();

  /** Returns the delta that a Gaussian mechanism claims beside epsilon. */
  default Delta delta() {
    return Delta.of("1e-6");
  }

  /** Returns the part of epsilon that is meant for the aggregate noise. */
  Epsilon epsilon0();

  /** Returns how far one user's value may move, in the data's units. */
  double sensitivity();

  /** Returns the loss by which the error in the sum is judged. */
  Loss loss();

  /** Returns the tree of a mechanism that rotates its noise. */
  Rotation rotation();

  /** Returns how a mechanism that rotates its noise sets the scale of the part that cancels. */
  Calibration calibration();
}
