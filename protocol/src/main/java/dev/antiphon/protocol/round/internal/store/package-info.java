/** The stores that live in memory. */
@NullMarked
package dev.antiphon.protocol.round.internal.store;

import org.jspecify.annotations.NullMarked;
