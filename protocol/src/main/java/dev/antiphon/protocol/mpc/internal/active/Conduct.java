package dev.antiphon.protocol.mpc.internal.active;

/**
 * How a party behaves. The product has only {@link #HONEST}; tests plant a cheater in the
 * protocol's own code through this, and take checks out.
 */
public interface Conduct {
  Conduct HONEST = new Conduct() {};

  /**
   * May change words in place before they are used.
   *
   * @param peer who gets them, or {@link Lockstep#NOBODY} while they are the same for all
   */
  default void alter(MpcStage stage, int peer, long[] words) {}

  default boolean enforces(MpcCheck check) {
    return true;
  }
}
