package dev.antiphon.node.http.internal;

/**
 * Caps the bodies of all the requests that are being read or answered. The start of each is free,
 * so large ones never shut out a small one, such as the operator's call that revokes their token.
 * Only the socket thread uses it.
 */
final class BodyBudget {
  private static final int FREE_BYTES = 16 << 10;
  private static final int MOST_BYTES = 4 * HttpApi.MAX_BODY_BYTES;

  private int held;

  /** Lets a body grow from one size to another, if there is room. */
  boolean grow(int from, int to) {
    int more = counted(to) - counted(from);
    if (held + more > MOST_BYTES) {
      return false;
    }
    held += more;
    return true;
  }

  void release(int size) {
    held -= counted(size);
  }

  private static int counted(int size) {
    return Math.max(0, size - FREE_BYTES);
  }
}
