package dev.antiphon.protocol.noise;

import java.math.BigDecimal;

/**
 * What an error costs. A loss must be finite, even, nondecreasing in the size of the error, and
 * grow more slowly than any exponential. It may jump. The loss decides only the shape of the noise:
 * privacy never depends on it.
 */
@FunctionalInterface
public interface Loss {
  /** Returns the cost of an error, which is in the data's units. */
  double of(double error);

  /** Returns a name for reports. {@link #parse} reads the names of the built-in losses. */
  default String name() {
    return "custom";
  }

  /** Returns the loss {@code x^2}. */
  static Loss squared() {
    return power(2);
  }

  /** Returns the loss {@code |x|}. */
  static Loss absolute() {
    return power(1);
  }

  /** Returns the loss {@code |x|^exponent}, for a positive exponent. */
  static Loss power(double exponent) {
    return new PowerLoss(exponent);
  }

  /** Reads {@code squared}, {@code absolute} or {@code power:P}. */
  static Loss parse(String text) {
    String prefix = "power:";
    if (text.equals("squared")) {
      return squared();
    }
    if (text.equals("absolute")) {
      return absolute();
    }
    String problem = "the loss must be squared, absolute or power:P with a number P, not '";
    if (!text.startsWith(prefix)) {
      throw new IllegalArgumentException(problem + text + "'");
    }
    try {
      return power(new BigDecimal(text.substring(prefix.length())).doubleValue());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(problem + text + "'", e);
    }
  }
}
