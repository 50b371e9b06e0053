/** Symmetric primitives and secret sharing. */
@NullMarked
package dev.antiphon.protocol.crypto.internal;

import org.jspecify.annotations.NullMarked;
