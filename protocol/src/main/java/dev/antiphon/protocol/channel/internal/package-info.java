/** Private, authentic and reliable links over a network that is none of these. */
@NullMarked
package dev.antiphon.protocol.channel.internal;

import org.jspecify.annotations.NullMarked;
