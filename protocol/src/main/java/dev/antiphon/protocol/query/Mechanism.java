package dev.antiphon.protocol.query;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.antiphon.protocol.noise.Calibration;
import dev.antiphon.protocol.noise.Epsilon;
import dev.antiphon.protocol.noise.Rotation;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How the users make their noise. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Mechanism.Ring.class, name = "ring"),
  @JsonSubTypes.Type(value = Mechanism.Rotated.class, name = "rotated"),
  @JsonSubTypes.Type(value = Mechanism.Divisible.class, name = "divisible")
})
public sealed interface Mechanism {
  /** Returns {@code ring}, {@code rotated} or {@code divisible}. */
  String name();

  /** Returns the default, whose error is the trusted curator's. */
  static Mechanism ring() {
    return new Ring();
  }

  /** Returns the paper's mechanism at 0.99 epsilon, with a Haar tree and tight calibration. */
  static Mechanism rotated() {
    return new Rotated(null, Rotation.HAAR, Calibration.TIGHT);
  }

  /** Returns the paper's mechanism; a null {@code epsilon0} means 0.99 of the query's epsilon. */
  static Mechanism rotated(@Nullable Epsilon epsilon0, Rotation rotation, Calibration calibration) {
    return new Rotated(epsilon0, rotation, calibration);
  }

  /** Returns the mechanism that needs no circuit, for long vectors. */
  static Mechanism divisible() {
    return new Divisible();
  }

  /** One joint sample, hidden by uniform masks that cancel in the sum. */
  record Ring() implements Mechanism {
    @Override
    public String name() {
      return "ring";
    }
  }

  /**
   * One joint staircase sample, hidden by Laplace noise that cancels in the sum.
   *
   * @param epsilon0 what the staircase spends, the rest going to the noise that cancels; null for
   *     0.99 epsilon, which a {@link Query} fills in
   * @param rotation the tree over the users
   * @param calibration how wide the noise that cancels is
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Rotated(@Nullable Epsilon epsilon0, Rotation rotation, Calibration calibration)
      implements Mechanism {
    /** Fills in what JSON leaves out. */
    public Rotated {
      rotation = Objects.requireNonNullElse(rotation, Rotation.HAAR);
      calibration = Objects.requireNonNullElse(calibration, Calibration.TIGHT);
    }

    @Override
    public String name() {
      return "rotated";
    }
  }

  /**
   * Each user adds a piece of a discrete Laplace, and any {@code k = n - max(1, T)} pieces make a
   * whole one. The squared error is {@code n / k} times Laplace's.
   */
  record Divisible() implements Mechanism {
    @Override
    public String name() {
      return "divisible";
    }
  }
}
