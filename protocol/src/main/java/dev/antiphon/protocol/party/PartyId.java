package dev.antiphon.protocol.party;

/**
 * A party's place in the {@link Roster}: 0 is the server, and users count from 1.
 *
 * @param number the place
 */
public record PartyId(int number) implements Comparable<PartyId> {
  /** The server. */
  public static final PartyId SERVER = new PartyId(0);

  /** Refuses a negative number. */
  public PartyId {
    if (number < 0) {
      throw new IllegalArgumentException("a party's number cannot be negative");
    }
  }

  /** Returns the user with this number, counting from 1. */
  public static PartyId user(int number) {
    if (number < 1) {
      throw new IllegalArgumentException("users are numbered from 1");
    }
    return new PartyId(number);
  }

  /** Returns whether this is the server. */
  public boolean isServer() {
    return number == 0;
  }

  @Override
  public int compareTo(PartyId other) {
    return Integer.compare(number, other.number);
  }

  @Override
  public String toString() {
    return isServer() ? "server" : "user-" + number;
  }
}
