package dev.antiphon.protocol.mpc;

import dev.antiphon.protocol.party.PartyId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Some party of an {@link Security#ACTIVE active} evaluation did not follow the protocol. The
 * evaluation is over, and has no shares. The message holds no secret.
 */
public final class CheckFailedException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final String check;
  private final transient @Nullable PartyId peer;

  /** Names the check, and the peer at fault if that is known. */
  public CheckFailedException(String check, @Nullable PartyId peer) {
    super("the " + check + " check failed" + (peer == null ? "" : " for " + peer));
    this.check = check;
    this.peer = peer;
  }

  /** Returns the name of the check, such as {@code MAC} or {@code triple}. */
  public String check() {
    return check;
  }

  /**
   * Returns the peer that failed the check. It is empty for a check that any of them could have
   * spoiled. It is this party's own finding, and proves nothing to others.
   */
  public Optional<PartyId> peer() {
    return Optional.ofNullable(peer);
  }
}
