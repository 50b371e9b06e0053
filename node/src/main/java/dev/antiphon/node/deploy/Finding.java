package dev.antiphon.node.deploy;

/**
 * The result of one of {@link Inspector#diagnose}'s checks.
 *
 * @param check what was checked, such as {@code Proxy}
 * @param level how it went
 * @param message what was found and, unless all is well, what to change
 */
public record Finding(String check, Level level, String message) {
  /** How a check went. */
  public enum Level {
    /** Nothing needs changing. */
    OK,
    /** The party can take part, but something is not as it was set up to be. */
    WARNING,
    /** The party cannot take part. */
    FAILED
  }
}
