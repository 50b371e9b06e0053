package dev.antiphon.protocol.noise;

/** The shape of the tree that defines the rotation: see {@link RotationTree}. */
public enum Rotation {
  /** A balanced tree, so that a user's value touches only about {@code log2 n} coordinates. */
  HAAR,
  /** A chain, in which each user is set against all the users before it. */
  HELMERT
}
