/** Internal: private, authentic and reliable links over a network that is none of these. */
@NullMarked
package dev.antiphon.protocol.internal.channel;

import org.jspecify.annotations.NullMarked;
