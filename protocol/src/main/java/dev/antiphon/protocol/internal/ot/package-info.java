/** Internal: oblivious transfer between two parties that follow the protocol. */
@NullMarked
package dev.antiphon.protocol.internal.ot;

import org.jspecify.annotations.NullMarked;
