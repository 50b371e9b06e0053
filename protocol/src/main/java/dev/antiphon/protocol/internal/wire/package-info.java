/** Internal: the messages of a round, and their encodings. */
@NullMarked
package dev.antiphon.protocol.internal.wire;

import org.jspecify.annotations.NullMarked;
