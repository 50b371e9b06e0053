/** Oblivious transfer between two parties that follow the protocol. */
@NullMarked
package dev.antiphon.protocol.mpc.internal;

import org.jspecify.annotations.NullMarked;
