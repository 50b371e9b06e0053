/** Pekko actors that drive the parties' state machines, and hold no protocol logic. */
@NullMarked
package dev.antiphon.node.actor;

import org.jspecify.annotations.NullMarked;
