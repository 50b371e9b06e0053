package dev.antiphon.protocol.mpc.internal.active;

/** A check that failed, with the place of the party at fault or {@link Lockstep#NOBODY}. */
public final class CheckFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public final MpcCheck check;
  public final int culprit;

  CheckFailure(MpcCheck check, int culprit) {
    super(check.label);
    this.check = check;
    this.culprit = culprit;
  }
}
