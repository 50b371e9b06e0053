/** Internal: symmetric primitives and secret sharing. */
@NullMarked
package dev.antiphon.protocol.internal.crypto;

import org.jspecify.annotations.NullMarked;
