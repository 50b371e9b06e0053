/** Boolean circuits, and their evaluation on XOR shares with no dealer. */
@NullMarked
package dev.antiphon.protocol.mpc;

import org.jspecify.annotations.NullMarked;
